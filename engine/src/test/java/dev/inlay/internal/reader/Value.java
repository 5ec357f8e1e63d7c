package dev.inlay.internal.reader;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a key should hold. The members of a set, a list or a stream map to themselves. A value that may vanish can be
 * evicted or expire at any time.
 */
record Value(String type, String text, Map<String, String> members, long expireAtMillis, boolean mayVanish) {
    static final Value NONE = new Value("none", "", Map.of(), -2, false);

    static Value string(String text) {
        return new Value("string", text, Map.of(), -1, false);
    }

    boolean exists() {
        return !type.equals("none");
    }

    @Nullable
    String textOrNull() {
        return exists() ? text : null;
    }

    Value withText(String newText) {
        return new Value(type, newText, members, expireAtMillis, mayVanish);
    }

    Value expiring(long millis, boolean vanishes) {
        return new Value(type, text, members, millis, vanishes);
    }

    Value with(String newType, String member, String partner) {
        Map<String, String> more = new HashMap<>(members);
        more.put(member, partner);
        return new Value(newType, "", more, exists() ? expireAtMillis : -1, false);
    }

    Value without(String member) {
        Map<String, String> fewer = new HashMap<>(members);
        fewer.remove(member);
        return fewer.isEmpty() ? NONE : new Value(type, "", fewer, expireAtMillis, false);
    }

    static List<String> commandToAdd(String type, String key, String member, String partner) {
        return switch (type) {
            case "hash" -> List.of("HSET", key, member, partner);
            case "set" -> List.of("SADD", key, member);
            case "zset" -> List.of("ZADD", key, partner, member);
            case "list" -> List.of("RPUSH", key, member);
            default -> List.of("XADD", key, "*", member, partner);
        };
    }

    /** Those that make this value, under a key that is absent. */
    List<List<String>> commands(String key) {
        List<List<String>> commands = new ArrayList<>();
        if (type.equals("string")) {
            commands.add(List.of("SET", key, text));
        }
        members.forEach((member, partner) -> commands.add(commandToAdd(type, key, member, partner)));
        if (expireAtMillis > 0) {
            commands.add(List.of("PEXPIREAT", key, Long.toString(expireAtMillis)));
        }
        return commands;
    }
}
