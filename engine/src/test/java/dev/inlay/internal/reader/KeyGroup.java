package dev.inlay.internal.reader;

import dev.inlay.api.Db;
import dev.inlay.testing.TestStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keys of every type that one thread at a time changes, and the states that they go through. A read must agree with a
 * state that is no older than any that a write has returned from or another read has seen, and whose write has begun.
 * That rules out a torn value, a stale one, a false miss, and a part of a change to several keys.
 */
final class KeyGroup {
    static final List<String> TYPES = List.of("string", "string", "hash", "set", "zset", "list", "stream");
    static final List<Value> EMPTY = Collections.nCopies(TYPES.size(), Value.NONE);
    static final int MEMBER_COUNT = 40;

    private static final int HASH = TYPES.indexOf("hash");
    private static final int SET = TYPES.indexOf("set");
    private static final int ZSET = TYPES.indexOf("zset");
    private static final int LIST = TYPES.indexOf("list");
    private static final int STREAM = TYPES.indexOf("stream");
    private static final long HOUR_MILLIS = 3_600_000;

    static final class State {
        final long version;
        final List<Value> values;
        volatile @Nullable State next;

        State(long version, List<Value> values) {
            this.version = version;
            this.values = List.copyOf(values);
        }
    }

    final List<String> keys;
    final boolean sharesSlot;

    private volatile State latest = new State(0, EMPTY);
    private final AtomicReference<State> oldestAllowed = new AtomicReference<>(latest);

    KeyGroup(int number) {
        sharesSlot = number % 3 != 0;
        String prefix = (sharesSlot ? "{" + number + "}" : number + ":") + "k".repeat(number * 7 % 45);
        keys = IntStream.range(0, TYPES.size()).mapToObj(i -> prefix + i).toList();
    }

    /** A few are not integers, and a few too long for a ziplist. */
    static String member(int number) {
        return number == 0 ? "m".repeat(70) : number == 1 ? "m" : Long.toString((long) number << number);
    }

    State latest() {
        return latest;
    }

    /** Comes before the write. */
    State announce(List<Value> values) {
        State state = new State(latest.version + 1, values);
        latest.next = state;
        latest = state;
        return state;
    }

    /** No read that starts from now on may see an earlier one. */
    void require(State state) {
        oldestAllowed.accumulateAndGet(state, (one, other) -> one.version > other.version ? one : other);
    }

    /** Makes one read of any kind, and throws if no state explains its answer. */
    void read(Db db, SplittableRandom random) {
        int index = random.nextInt(keys.size());
        String key = keys.get(index);
        int string = index & 1;
        String member = member(random.nextInt(MEMBER_COUNT));
        String other = member(random.nextInt(MEMBER_COUNT));
        int bit = random.nextInt(8 << random.nextInt(22));
        switch (random.nextInt(22)) {
            case 0, 1, 2 -> check("GET", string, db.strings()::get, Value::textOrNull);
            case 3 ->
                check("STRLEN", string, db.strings()::strlen, v ->
                        (long) v.text().length());
            case 4 -> check("GETBIT", string, k -> db.bitmaps().getbit(k, bit), v -> bitOf(v.text(), bit));
            case 5 ->
                check("HGET", HASH, k -> db.hashes().hget(k, member), v -> v.members()
                        .get(member));
            case 6 -> check("HEXISTS", HASH, k -> db.hashes().hexists(k, member), v -> has(v, member));
            case 7 ->
                check("HSTRLEN", HASH, k -> db.hashes().hstrlen(k, member), v ->
                        (long) v.members().getOrDefault(member, "").length());
            case 8 -> check("HLEN", HASH, db.hashes()::hlen, KeyGroup::sizeOf);
            case 9 -> check("SISMEMBER", SET, k -> db.sets().sismember(k, member), v -> has(v, member));
            case 10 -> {
                long integer = Long.parseLong(member(2 + bit % (MEMBER_COUNT - 2)));
                check(
                        "SISMEMBER of a number",
                        SET,
                        k -> db.sets().sismember(TestStore.buffer(k), integer),
                        v -> has(v, Long.toString(integer)));
            }
            case 11 -> check("SCARD", SET, db.sets()::scard, KeyGroup::sizeOf);
            case 12 ->
                check(
                        "ZSCORE",
                        ZSET,
                        k -> db.sortedSets().zscore(TestStore.buffer(k), TestStore.buffer(member)),
                        v -> Double.valueOf(v.members().getOrDefault(member, "NaN")));
            case 13 -> check("ZCARD", ZSET, db.sortedSets()::zcard, KeyGroup::sizeOf);
            case 14 -> check("LLEN", LIST, db.lists()::llen, KeyGroup::sizeOf);
            case 15 -> check("XLEN", STREAM, db.streams()::xlen, KeyGroup::sizeOf);
            case 16 -> check("TYPE", index, db.keys()::type, Value::type);
            case 17 -> check("EXISTS", index, db.keys()::exists, Value::exists);
            case 18 -> check("PEXPIRETIME", index, db.keys()::pexpiretime, Value::expireAtMillis);
            case 19 -> {
                long startMillis = System.currentTimeMillis();
                check("PTTL " + key, () -> db.keys().pttl(key), ttl -> values -> {
                    Value value = values.get(index);
                    long readMillis = value.expireAtMillis() - ttl;
                    return ttl < 0
                            ? readMillis == 0 || (ttl == -2 && value.mayVanish())
                            : readMillis >= startMillis && readMillis <= System.currentTimeMillis();
                });
            }
            case 20 ->
                check(
                        "HMGET",
                        HASH,
                        k -> db.hashes().hmget(k, member, other),
                        v -> Arrays.asList(v.members().get(member), v.members().get(other)));
            default ->
                check(
                        "MGET " + keys.get(0),
                        () -> db.strings().mget(keys.get(0), keys.get(1)),
                        texts -> values -> explains(values.get(0), Value::textOrNull, texts.get(0))
                                && explains(values.get(1), Value::textOrNull, texts.get(1)));
        }
    }

    /** Changes one of the values, and returns the command that does the same. Keys with a TTL may be evicted. */
    List<String> edit(List<Value> values, int index, boolean evicts, SplittableRandom random) {
        String key = keys.get(index);
        String type = TYPES.get(index);
        Value old = values.get(index);
        int choice = random.nextInt(type.equals("string") ? 10 : 100);
        if (choice == 0) {
            values.set(index, Value.NONE);
            return List.of(random.nextBoolean() ? "DEL" : "UNLINK", key);
        }
        if (choice <= 2 && old.exists() && !old.mayVanish() && !evicts) {
            long millis = choice == 1 ? -1 : System.currentTimeMillis() + HOUR_MILLIS + random.nextInt(1_000_000);
            values.set(index, old.expiring(millis, false));
            return millis < 0 ? List.of("PERSIST", key) : List.of("PEXPIREAT", key, Long.toString(millis));
        }
        return type.equals("string") ? editString(values, index, evicts, random) : editMember(values, index, random);
    }

    /** Of any encoding, and rarely long enough to have a mapping of its own. Every part of it names the write. */
    static String newText(SplittableRandom random) {
        String name = Long.toString(random.nextLong(1L << 40), Character.MAX_RADIX) + ".";
        int length = random.nextInt(2000) == 0 ? 1_200_000 : random.nextInt(2 << random.nextInt(10));
        return random.nextInt(5) == 0
                ? Long.toString(random.nextLong() >> random.nextInt(Long.SIZE))
                : name.repeat(length / name.length() + 1).substring(0, length);
    }

    private List<String> editString(List<Value> values, int index, boolean evicts, SplittableRandom random) {
        String key = keys.get(index);
        Value old = values.get(index);
        String text = newText(random);
        int choice = random.nextInt(8);
        if (choice <= 1 && old.exists() && !old.mayVanish()) {
            int offset = choice == 0
                    ? old.text().length()
                    : random.nextInt(old.text().length() + 1);
            int end = Math.min(old.text().length(), offset + text.length());
            values.set(
                    index,
                    old.withText(
                            old.text().substring(0, offset) + text + old.text().substring(end)));
            return choice == 0
                    ? List.of("APPEND", key, text)
                    : List.of("SETRANGE", key, Integer.toString(offset), text);
        }
        if (choice == 2 && !old.mayVanish() && old.text().matches("[1-9][0-9]{0,17}")) {
            values.set(index, old.withText(Long.toString(Long.parseLong(old.text()) + 1)));
            return List.of("INCR", key);
        }
        if (choice == 3 || choice == 4) {
            long millis = System.currentTimeMillis() + (choice == 3 ? 2 : HOUR_MILLIS);
            values.set(index, Value.string(text).expiring(millis, choice == 3 || evicts));
            return List.of("SET", key, text, "PXAT", Long.toString(millis));
        }
        values.set(index, Value.string(text));
        return List.of("SET", key, text);
    }

    private List<String> editMember(List<Value> values, int index, SplittableRandom random) {
        String key = keys.get(index);
        String type = TYPES.get(index);
        Value old = values.get(index);
        String member = member(random.nextInt(MEMBER_COUNT));
        boolean shrinks = latest.version / 500 % 3 == 2;
        if (index != STREAM && has(old, member) && (index == LIST || shrinks || random.nextInt(4) == 0)) {
            values.set(index, old.without(member));
            return index == LIST
                    ? List.of("LREM", key, "1", member)
                    : List.of(index == HASH ? "HDEL" : index == SET ? "SREM" : "ZREM", key, member);
        }
        String name = index == STREAM ? "entry " + old.members().size() : member;
        String text = newText(random);
        String partner = index == HASH
                ? text.substring(0, Math.min(text.length(), random.nextInt(20) == 0 ? 300 : 60))
                : index == ZSET ? Double.toString(random.nextInt(1 << 20) / 4.0) : name;
        values.set(index, old.with(type, name, partner));
        return Value.commandToAdd(type, key, name, partner);
    }

    private void check(
            String what, int index, Function<String, @Nullable Object> read, Function<Value, @Nullable Object> model) {
        String key = keys.get(index);
        this.<@Nullable Object>check(
                what + " " + key,
                () -> read.apply(key),
                answer -> values -> explains(values.get(index), model, answer));
    }

    private <T extends @Nullable Object> void check(
            String what, Supplier<T> read, Function<T, Predicate<List<Value>>> explanation) {
        State oldest = oldestAllowed.get();
        T answer = read.get();
        long newestVersion = latest.version;
        Predicate<List<Value>> explainsAnswer = explanation.apply(answer);
        List<List<Value>> allowed = new ArrayList<>();
        for (State state = oldest; state != null && state.version <= newestVersion; state = state.next) {
            if (explainsAnswer.test(state.values)) {
                require(state);
                return;
            }
            allowed.add(state.values);
        }
        throw new AssertionError(String.format("%s gave %.2000s, but the keys held %.20000s", what, answer, allowed));
    }

    private static boolean explains(Value value, Function<Value, @Nullable Object> model, @Nullable Object answer) {
        return Objects.equals(answer, model.apply(value))
                || (value.mayVanish() && Objects.equals(answer, model.apply(Value.NONE)));
    }

    private static boolean has(Value value, String member) {
        return value.members().containsKey(member);
    }

    private static long sizeOf(Value value) {
        return value.members().size();
    }

    private static boolean bitOf(String text, int offset) {
        return offset / 8 < text.length() && (text.charAt(offset / 8) << offset % 8 & 0x80) != 0;
    }
}
