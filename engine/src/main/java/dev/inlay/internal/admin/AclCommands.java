package dev.inlay.internal.admin;

import static dev.inlay.internal.command.Command.Access.NONE;
import static dev.inlay.internal.command.Command.KeyPositions.NO_KEYS;

import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.config.DefaultUser;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.util.List;
import java.util.Locale;

/** ACL, for a server whose one user may do everything: it describes that user, and refuses to change anything. */
final class AclCommands {
    private static final int MAX_PASSWORD_BITS = 4096;
    private static final int DEFAULT_PASSWORD_BITS = 256;

    private AclCommands() {}

    static void addTo(CommandTable table) {
        table.group("server")
                .add("acl|whoami", 2, NONE, NO_KEYS, "", call -> call.reply.bulk(DefaultUser.NAME))
                .add("acl|users", 2, NONE, NO_KEYS, "", call -> call.reply
                        .array(1)
                        .bulk(DefaultUser.NAME))
                .add("acl|list", 2, NONE, NO_KEYS, "", AclCommands::list)
                .add("acl|getuser", 3, NONE, NO_KEYS, "user", AclCommands::describeUser)
                .add("acl|deluser", -3, NONE, NO_KEYS, "user [user ...]", AclCommands::deleteUsers)
                .add(
                        "acl|dryrun",
                        -4,
                        NONE,
                        NO_KEYS,
                        "user command [argument [argument ...]]",
                        call -> dryRun(table, call))
                .add("acl|cat", -2, NONE, NO_KEYS, "[category]", call -> categories(table, call))
                .add("acl|genpass", -2, NONE, NO_KEYS, "[bits]", AclCommands::password)
                .add("acl|setuser", -3, NONE, NO_KEYS, "user [rule [rule ...]]", AclCommands::refuse)
                .add("acl|load", 2, NONE, NO_KEYS, "", AclCommands::refuse)
                .add("acl|save", 2, NONE, NO_KEYS, "", AclCommands::refuse);
    }

    private static void refuse(Call call) {
        throw Errors.of("Inlay has no ACL: its one user is 'default', whose password is requirepass");
    }

    private static void list(Call call) {
        String password = userOf(call).hasPassword() ? "#" + userOf(call).passwordDigest() : "nopass";
        call.reply.array(1).bulk("user " + DefaultUser.NAME + " on " + password + " ~* &* +@all");
    }

    private static void describeUser(Call call) {
        if (!DefaultUser.isNamed(call.args.next())) {
            call.reply.nil();
            return;
        }
        call.reply.map(6).bulk("flags");
        if (userOf(call).hasPassword()) {
            call.reply
                    .set(1)
                    .bulk("on")
                    .bulk("passwords")
                    .array(1)
                    .bulk(userOf(call).passwordDigest());
        } else {
            call.reply.set(2).bulk("on").bulk("nopass").bulk("passwords").array(0);
        }
        call.reply.bulk("commands").bulk("+@all").bulk("keys").bulk("~*");
        call.reply.bulk("channels").bulk("&*").bulk("selectors").array(0);
    }

    private static void deleteUsers(Call call) {
        while (call.args.hasNext()) {
            if (DefaultUser.isNamed(call.args.next())) {
                throw Errors.of("The 'default' user cannot be removed");
            }
        }
        call.reply.integer(0);
    }

    private static void dryRun(CommandTable table, Call call) {
        Slice user = call.args.next();
        if (!DefaultUser.isNamed(user)) {
            throw Errors.of("User '" + user + "' not found");
        }
        Slices words = call.args.take(call.args.remaining());
        Command command = table.find(words);
        if (command == null) {
            Slice name = words.get(0);
            throw words.count() == 1 && table.hasSubcommands(name)
                    ? Errors.wrongArgumentCount(name.toString().toLowerCase(Locale.ROOT))
                    : Errors.of("Command '" + name + "' not found");
        }
        if (!command.accepts(words.count())) {
            throw Errors.wrongArgumentCount(command.name());
        }
        call.reply.ok();
    }

    private static DefaultUser userOf(Call call) {
        return new DefaultUser(call.settings().server);
    }

    private static void categories(CommandTable table, Call call) {
        if (call.args.remaining() > 1) {
            throw call.badSubcommand();
        }
        List<String> names = Traits.CATEGORIES;
        if (call.args.hasNext()) {
            String asked = call.args.next().toString();
            String category = asked.toLowerCase(Locale.ROOT);
            if (!names.contains(category)) {
                throw Errors.of("Unknown category '" + asked + "'");
            }
            names = Listing.flat(table).values().stream()
                    .filter(listing -> listing.categories().contains(category))
                    .map(Listing::name)
                    .toList();
        }
        call.reply.array(names.size());
        names.forEach(call.reply::bulk);
    }

    private static void password(Call call) {
        if (call.args.remaining() > 1) {
            throw call.badSubcommand();
        }
        long bits = call.args.hasNext() ? call.args.nextLong() : DEFAULT_PASSWORD_BITS;
        if (bits < 1 || bits > MAX_PASSWORD_BITS) {
            throw Errors.of(
                    "ACL GENPASS argument must be the number of bits for the output password, a positive number up to "
                            + MAX_PASSWORD_BITS);
        }
        int digitCount = (int) (bits + 3) / 4;
        call.reply.bulk(Administration.randomHex((digitCount + 1) / 2).substring(0, digitCount));
    }
}
