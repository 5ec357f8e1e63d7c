package dev.inlay.api;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * What can be done to a key of any type. {@link Db} describes the two forms.
 *
 * <p>Only Inlay implements this: later releases may add methods.
 */
public interface Keys {
    /** Returns whether the key was there. A large value is freed later, in slices, so this is UNLINK too. */
    boolean del(DirectBuffer key);

    /** Returns how many were there. */
    long del(DirectBuffer... keys);

    boolean exists(DirectBuffer key);

    /** Counts as a use of the key, for eviction. Returns whether it is there. */
    boolean touch(DirectBuffer key);

    /** As the TYPE command spells it: {@code "none"} for a missing key. */
    String type(DirectBuffer key);

    /** Returns whether the TTL was set. One that is not positive deletes the key. */
    boolean pexpire(DirectBuffer key, long ttlMillis, ExpireIf condition);

    boolean pexpireat(DirectBuffer key, long unixMillis, ExpireIf condition);

    /** Takes the TTL away, and returns whether there was one. */
    boolean persist(DirectBuffer key);

    /** -1 for a key with no TTL, -2 for no key. */
    long pttl(DirectBuffer key);

    /** In Unix milliseconds; -1 for a key with no TTL, -2 for no key. */
    long pexpiretime(DirectBuffer key);

    /** Replaces whatever had the new name. */
    void rename(DirectBuffer key, DirectBuffer newKey);

    /** Returns false if the new name is taken. */
    boolean renamenx(DirectBuffer key, DirectBuffer newKey);

    /** Returns false if the key is missing here, or present there. */
    boolean move(DirectBuffer key, int targetDb);

    /** Returns false if the key is missing, or the new name is taken and may not be replaced. */
    boolean copy(DirectBuffer key, int targetDb, DirectBuffer newKey, boolean replace);

    /** Walks the whole database in one call; {@link #scan} does not. */
    void keys(DirectBuffer pattern, ValueVisitor visitor);

    /**
     * Looks at about {@code count} keys, and returns the next cursor: start from 0, and stop at 0. A key that is
     * present throughout is visited at least once.
     */
    long scan(long cursor, @Nullable DirectBuffer pattern, int count, ValueVisitor visitor);

    int randomkey(MutableDirectBuffer out);

    /** OBJECT ENCODING; null for a missing key. */
    @Nullable
    String encoding(DirectBuffer key);

    /** OBJECT IDLETIME, in seconds; -1 for a missing key. Refused under an LFU policy. */
    long idletime(DirectBuffer key);

    /** OBJECT FREQ; -1 for a missing key. Refused unless under an LFU policy. */
    long freq(DirectBuffer key);

    /** MEMORY USAGE with SAMPLES 0: exactly the bytes of the key's own blocks, or -1. Takes time in proportion to the value. */
    long memoryUsage(DirectBuffer key);

    /**
     * Copies the value to {@code out} as a payload that {@link #restore} reads, as does any Redis from 5.0 on. Returns
     * its length, or -1 for a missing key.
     */
    int dump(DirectBuffer key, MutableDirectBuffer out);

    /**
     * Makes a key from a payload of this store, Redis or Valkey, which is validated in full first.
     *
     * @param ttlMillis 0 for none
     * @throws StoreException with the code {@code BUSYKEY} if the key is there and is not to be replaced
     */
    void restore(DirectBuffer key, long ttlMillis, DirectBuffer payload, boolean replace);

    /**
     * Shows the elements of a list, a set or a sorted set in order, or the values that {@link SortOptions#get} names
     * for them. Returns how many places the result has, those of missing values included.
     */
    long sort(DirectBuffer key, SortOptions options, IndexedVisitor visitor);

    /**
     * Replaces the destination with that result as a list, with empty strings for missing values. Returns its length;
     * an empty result deletes the destination.
     */
    long sortstore(DirectBuffer destination, DirectBuffer key, SortOptions options);

    default boolean pexpire(DirectBuffer key, long ttlMillis) {
        return pexpire(key, ttlMillis, ExpireIf.ALWAYS);
    }

    default boolean del(String key) {
        return del(Utf8.of(key));
    }

    default long del(String... keys) {
        return del(Utf8.all(keys));
    }

    default boolean exists(String key) {
        return exists(Utf8.of(key));
    }

    default boolean touch(String key) {
        return touch(Utf8.of(key));
    }

    default String type(String key) {
        return type(Utf8.of(key));
    }

    default boolean pexpire(String key, long ttlMillis) {
        return pexpire(Utf8.of(key), ttlMillis);
    }

    default boolean pexpire(String key, long ttlMillis, ExpireIf condition) {
        return pexpire(Utf8.of(key), ttlMillis, condition);
    }

    default boolean pexpireat(String key, long unixMillis, ExpireIf condition) {
        return pexpireat(Utf8.of(key), unixMillis, condition);
    }

    default boolean persist(String key) {
        return persist(Utf8.of(key));
    }

    default long pttl(String key) {
        return pttl(Utf8.of(key));
    }

    default long pexpiretime(String key) {
        return pexpiretime(Utf8.of(key));
    }

    default void rename(String key, String newKey) {
        rename(Utf8.of(key), Utf8.of(newKey));
    }

    default boolean renamenx(String key, String newKey) {
        return renamenx(Utf8.of(key), Utf8.of(newKey));
    }

    default boolean move(String key, int targetDb) {
        return move(Utf8.of(key), targetDb);
    }

    default boolean copy(String key, int targetDb, String newKey, boolean replace) {
        return copy(Utf8.of(key), targetDb, Utf8.of(newKey), replace);
    }

    default List<String> keys(String pattern) {
        return Utf8.list(visitor -> keys(Utf8.of(pattern), visitor));
    }

    default long scan(long cursor, String pattern, int count, Consumer<String> visitor) {
        return scan(cursor, Utf8.of(pattern), count, key -> visitor.accept(Utf8.text(key)));
    }

    default List<@Nullable String> sort(String key, SortOptions options) {
        List<@Nullable String> texts = new ArrayList<>();
        long count = sort(Utf8.of(key), options, (index, value) -> {
            texts.addAll(Collections.nCopies(index - texts.size(), null));
            texts.add(Utf8.text(value));
        });
        texts.addAll(Collections.nCopies(Math.toIntExact(count) - texts.size(), null));
        return texts;
    }

    default long sortstore(String destination, String key, SortOptions options) {
        return sortstore(Utf8.of(destination), Utf8.of(key), options);
    }

    default @Nullable String randomkey() {
        return Utf8.result(this::randomkey);
    }

    default @Nullable String encoding(String key) {
        return encoding(Utf8.of(key));
    }

    default long idletime(String key) {
        return idletime(Utf8.of(key));
    }

    default long freq(String key) {
        return freq(Utf8.of(key));
    }

    default byte @Nullable [] dump(String key) {
        ExpandableArrayBuffer out = new ExpandableArrayBuffer();
        int length = dump(Utf8.of(key), out);
        return length < 0 ? null : Arrays.copyOf(out.byteArray(), length);
    }

    default void restore(String key, long ttlMillis, byte[] payload, boolean replace) {
        restore(Utf8.of(key), ttlMillis, new UnsafeBuffer(payload), replace);
    }

    default long memoryUsage(String key) {
        return memoryUsage(Utf8.of(key));
    }
}
