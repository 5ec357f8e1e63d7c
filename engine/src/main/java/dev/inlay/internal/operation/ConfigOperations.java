package dev.inlay.internal.operation;

import dev.inlay.api.StoreException;
import dev.inlay.internal.config.Option;
import dev.inlay.internal.config.Options;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.text.Glob;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Reads and changes the settings of an open store. */
public final class ConfigOperations {
    /** Some milliseconds of evicting. As in Redis, what a lower limit still asks for then goes in the background. */
    private static final int MAX_EVICTION_STEPS = 10_000;

    private final Keyspace keyspace;
    private final Settings settings;

    public ConfigOperations(Keyspace keyspace) {
        this.keyspace = keyspace;
        this.settings = keyspace.heap().settings();
    }

    public String get(String name) {
        Option<?> option = Options.find(name);
        if (option == null) {
            throw Errors.of("Unknown option '" + name + "'");
        }
        return option.get(settings);
    }

    /** The settings that match any of the patterns. One that is asked for by name keeps the asker's letter case. */
    public Map<String, String> get(Slices patterns) {
        Map<String, String> found = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (int i = 0; i < patterns.count(); i++) {
            String pattern = patterns.get(i).toString();
            for (Option<?> option : Options.all()) {
                for (String name : option.names()) {
                    if (name.equalsIgnoreCase(pattern)) {
                        found.putIfAbsent(pattern, option.get(settings));
                    } else if (option.effect() != Option.Effect.HIDDEN
                            && Glob.matches(patterns.get(i), Slice.of(name), true)) {
                        found.putIfAbsent(name, option.get(settings));
                    }
                }
            }
        }
        return found;
    }

    /** Takes a name, its value, the next name and so on, and sets all of them or none. */
    public void set(Slices pairs) {
        set(pairs, true);
    }

    /** The same for a caller who may not be trusted with the options that name files. */
    public void set(Slices pairs, boolean maySetProtected) {
        if (keyspace.visitorDepth() != 0) {
            throw new IllegalStateException("a visitor must not change the store's settings");
        }
        List<Option<?>> options = changeableOptions(pairs, maySetProtected);
        List<Runnable> undo =
                options.stream().map(option -> option.remember(settings)).toList();
        for (int i = 0; i < options.size(); i++) {
            try {
                options.get(i).set(settings, pairs.get(2 * i + 1).toString());
            } catch (IllegalArgumentException e) {
                undo.forEach(Runnable::run);
                throw failure(lowerCase(pairs.get(2 * i)), String.valueOf(e.getMessage()));
            }
        }
        try {
            keyspace.settingsChanged();
        } catch (StoreException refusal) {
            undo.forEach(Runnable::run);
            keyspace.settingsChanged();
            throw failure(
                    lowerCase(pairs.get(0)),
                    String.valueOf(refusal.getMessage()).replaceFirst("^ERR ", ""));
        }
        evictToLimit();
    }

    /** Follows a change of the settings. */
    public void evictToLimit() {
        keyspace.limit().evictSome(MAX_EVICTION_STEPS);
    }

    private static List<Option<?>> changeableOptions(Slices pairs, boolean maySetProtected) {
        if (pairs.count() % 2 != 0) {
            throw Errors.syntax();
        }
        List<Option<?>> options = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (int i = 0; i < pairs.count(); i += 2) {
            String name = pairs.get(i).toString();
            Option<?> option = Options.find(name);
            if (option == null) {
                throw Errors.of("Unknown option or number of arguments for CONFIG SET - '" + name + "'");
            }
            if (option.isProtected() && !maySetProtected) {
                throw failure(name, "can't set protected config");
            }
            if (option.isFixed()) {
                throw failure(name, "can't set immutable config");
            }
            if (!seen.add(lowerCase(pairs.get(i)))) {
                throw failure(name, "duplicate parameter");
            }
            options.add(option);
        }
        return options;
    }

    private static String lowerCase(Slice name) {
        return name.toString().toLowerCase(Locale.ROOT);
    }

    private static StoreException failure(String name, String reason) {
        return Errors.of("CONFIG SET failed (possibly related to argument '" + name + "') - " + reason);
    }
}
