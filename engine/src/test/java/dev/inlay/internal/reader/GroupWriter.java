package dev.inlay.internal.reader;

import dev.inlay.api.Db;
import dev.inlay.api.Session;
import dev.inlay.api.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** One thread's changes to {@link KeyGroup}s in database 0, by every way that a store has of making them whole. */
final class GroupWriter {
    private static final String RUN_COMMANDS = "local i = 1 while i <= #ARGV do local n = tonumber(ARGV[i])"
            + " redis.call(unpack(ARGV, i + 1, i + n)) i = i + n + 1 end";

    private final Store store;
    private final Db db;
    private final Session session;
    private final boolean evicts;
    private final SplittableRandom random;

    GroupWriter(Store store, boolean evicts, SplittableRandom random) {
        this.store = store;
        this.db = store.db(0);
        this.session = store.session();
        this.evicts = evicts;
        this.random = random;
    }

    /** Returns the group's new state. */
    KeyGroup.State write(KeyGroup group) {
        List<Value> values = new ArrayList<>(group.latest().values);
        List<String> keys = group.keys;
        int way = random.nextInt(12);
        if (way == 0) {
            values.set(0, Value.string(KeyGroup.newText(random)));
            values.set(1, Value.string(KeyGroup.newText(random)));
            KeyGroup.State state = group.announce(values);
            db.strings()
                    .mset(Map.of(
                            keys.get(0),
                            values.get(0).text(),
                            keys.get(1),
                            values.get(1).text()));
            return state;
        }
        if (way == 1
                && group.sharesSlot
                && values.get(0).exists()
                && !values.get(0).mayVanish()) {
            values.set(1, values.set(0, Value.NONE));
            KeyGroup.State state = group.announce(values);
            db.keys().rename(keys.get(0), keys.get(1));
            return state;
        }
        List<List<String>> commands = new ArrayList<>();
        for (int count = way < 8 ? 1 : 2 + random.nextInt(4); count > 0; count--) {
            int index = random.nextInt(random.nextInt(3) == 0 ? 2 : keys.size());
            commands.add(group.edit(values, index, evicts, random));
        }
        KeyGroup.State state = group.announce(values);
        if (way < 8) {
            run(db, commands.get(0));
        } else if (way == 8 || !group.sharesSlot) {
            store.atomically(() -> commands.forEach(command -> run(db, command)));
        } else if (way == 9) {
            store.atomically(keys.get(0), () -> commands.forEach(command -> run(db, command)));
        } else if (way == 10) {
            session.call("MULTI");
            commands.forEach(command -> session.call(command.toArray(String[]::new)));
            session.call("EXEC");
        } else {
            List<String> words = new ArrayList<>(List.of("EVAL", RUN_COMMANDS, "1", keys.get(0)));
            for (List<String> command : commands) {
                words.add(Integer.toString(command.size()));
                words.addAll(command);
            }
            run(db, words);
        }
        return state;
    }

    /** Gives keys that are absent these values. */
    void fill(Db target, KeyGroup group, List<Value> values) {
        for (int i = 0; i < values.size(); i++) {
            values.get(i).commands(group.keys.get(i)).forEach(command -> run(target, command));
        }
    }

    /** The commonest writes have typed calls with ways of their own. */
    private void run(Db target, List<String> words) {
        String key = words.get(1);
        switch (random.nextInt(3) == 0 ? "" : words.get(0) + words.size()) {
            case "SET3" -> target.strings().set(key, words.get(2));
            case "APPEND3" -> target.strings().append(key, words.get(2));
            case "INCR2" -> target.strings().incr(key);
            case "DEL2" -> target.keys().del(key);
            case "HSET4" -> target.hashes().hset(key, words.get(2), words.get(3));
            case "HDEL3" -> target.hashes().hdel(key, words.get(2));
            case "SADD3" -> target.sets().sadd(key, words.get(2));
            case "ZADD4" -> target.sortedSets().zadd(key, Double.parseDouble(words.get(2)), words.get(3));
            default -> target.call(words.toArray(String[]::new));
        }
    }
}
