package dev.inlay.internal.command;

import static dev.inlay.internal.operation.QuotingException.quote;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Command.Access;
import dev.inlay.internal.command.Command.Handler;
import dev.inlay.internal.command.Command.KeyPositions;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Every command that a store knows, by name. */
public final class CommandTable {
    /** How much of a client's words an error repeats. */
    private static final int MAX_ECHO_BYTES = 128;

    private final List<Command> all = new ArrayList<>();
    private final List<InfoSource> infoSources = new ArrayList<>();
    private final Activity activity = new Activity();
    private Screen[] screens = {};
    private final NameTable<Command> commands = new NameTable<>(1024);
    private final NameTable<NameTable<Command>> subcommands = new NameTable<>(64);

    /** A table of the commands that need only the keyspace. Subsystems add their own. */
    public CommandTable() {
        BitmapCommands.addTo(this);
        KeyCommands.addTo(this);
        DumpCommands.addTo(this);
        ExpiryCommands.addTo(this);
        StringCommands.addTo(this);
        SortedSetCommands.addTo(this);
        HashCommands.addTo(this);
        SetCommands.addTo(this);
        ListCommands.addTo(this);
        SortCommands.addTo(this);
        StreamCommands.addTo(this);
        HyperLogLogCommands.addTo(this);
        GeoCommands.addTo(this);
        DatabaseCommands.addTo(this);
        SessionCommands.addTo(this);
        PubSubCommands.addTo(this);
        BlockingCommands.addTo(this);
        ConfigCommands.addTo(this);
        InfoCommands.addTo(this);
        activity.slowLog().addTo(this);
    }

    /** Adds commands under one of the group names of Redis's documentation. */
    public Group group(String name) {
        return new Group(name);
    }

    public void addInfoSource(InfoSource source) {
        infoSources.add(source);
    }

    public Activity activity() {
        return activity;
    }

    /** Applies to every client, after the client's own screen. */
    public void addScreen(Screen screen) {
        screens = Arrays.copyOf(screens, screens.length + 1);
        screens[screens.length - 1] = screen;
    }

    void screen(Client client, Command command, Slices words) {
        for (Screen screen : screens) {
            screen.check(client, command, words);
        }
    }

    List<InfoSource> infoSources() {
        return infoSources;
    }

    public List<Command> all() {
        return Collections.unmodifiableList(all);
    }

    /** The command, or subcommand, that these words name; null if there is none. */
    public @Nullable Command find(Slices words) {
        Command command = commands.get(words.get(0));
        if (command != null && words.count() == 1) {
            return command;
        }
        NameTable<Command> family = command == null || command.arity() == -1 ? subcommands.get(words.get(0)) : null;
        return family == null || words.count() == 1 ? command : family.get(words.get(1));
    }

    public boolean hasSubcommands(Slice name) {
        return subcommands.get(name) != null;
    }

    /** As {@link #find}, and the number of words must suit it. */
    Command require(Slices words) {
        Command command = find(words);
        if (command == null) {
            throw unknown(words);
        }
        if (!command.accepts(words.count())) {
            throw Errors.wrongArgumentCount(command.name());
        }
        return command;
    }

    private StoreException unknown(Slices words) {
        ByteSink text = new ByteSink();
        if (!hasSubcommands(words.get(0))) {
            quote(text.putAscii("ERR unknown command '"), words.get(0), MAX_ECHO_BYTES);
            int start = text.putAscii("', with args beginning with: ").length();
            for (int i = 1; i < words.count() && text.length() - start < MAX_ECHO_BYTES; i++) {
                int roomBytes = MAX_ECHO_BYTES - (text.length() - start);
                quote(text.putByte('\''), words.get(i), roomBytes).putAscii("' ");
            }
            return new EchoingException(text.slice());
        }
        String family = words.get(0).toString();
        if (words.count() == 1) {
            return Errors.wrongArgumentCount(family.toLowerCase(Locale.ROOT));
        }
        quote(text.putAscii("ERR unknown subcommand '"), words.get(1), MAX_ECHO_BYTES);
        return new EchoingException(text.putAscii("'. Try " + family.toUpperCase(Locale.ROOT) + " HELP.")
                .slice());
    }

    /** Test suites know a help text by its first two words. */
    public static String helpTitle(String family) {
        return family.toUpperCase(Locale.ROOT) + " <subcommand> is one of:";
    }

    private void help(String family, RespWriter reply) {
        long start = reply.open();
        reply.status(helpTitle(family));
        for (Command command : all) {
            if (command.name().startsWith(family + "|")) {
                String word = command.name().substring(family.length() + 1).toUpperCase(Locale.ROOT);
                reply.status((word + " " + command.usage()).strip());
            }
        }
        reply.closeArray(start);
    }

    public final class Group {
        private final String name;

        private Group(String name) {
            this.name = name;
        }

        /** The first subcommand of a family also adds its HELP. */
        public Group add(String command, int arity, Access access, KeyPositions keys, String usage, Handler handler) {
            Command row = new Command(
                    command, name, arity, access, keys, usage, handler, Flag.bitsOf(command), new CommandStats());
            all.add(row);
            if (!row.isSubcommand()) {
                commands.put(command, row);
                return this;
            }
            String familyName = command.substring(0, command.indexOf('|'));
            NameTable<Command> family = subcommands.get(Slice.of(familyName));
            if (family == null) {
                family = new NameTable<>(32);
                subcommands.put(familyName, family);
                add(
                        familyName + "|help",
                        2,
                        Access.NONE,
                        KeyPositions.NO_KEYS,
                        "",
                        call -> help(familyName, call.reply));
            }
            family.put(command.substring(familyName.length() + 1), row);
            return this;
        }
    }
}
