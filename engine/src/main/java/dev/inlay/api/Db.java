package dev.inlay.api;

/**
 * One numbered database of a {@link Store}. Its methods carry Redis's command names, grouped by type, in two forms.
 *
 * <p>The <b>DirectBuffer form</b> makes no garbage. An input is the whole buffer, from 0 to its capacity. One value is
 * copied to the start of {@code out}, and its length returned, or -1 if there is none; a buffer that is too small
 * expands if it can, and otherwise the call throws {@link BufferTooSmallException}. Many values are shown to a visitor.
 *
 * <p>The <b>String form</b> is the same in UTF-8, with null for no value and a new collection for many.
 *
 * <p>A <b>visitor</b> runs under the store's lock, and sees read-only views of the store's own memory that end when it
 * returns: copy what you keep, and do not wrap another buffer around a view. It may read the store, but a write throws
 * {@link IllegalStateException}. If it throws, the call has changed nothing. That of MGET or HMGET may instead be shown
 * copies, without the lock, once all have been read.
 *
 * <p>What Redis would refuse throws {@link StoreException}, with Redis's text.
 *
 * <p>Only Inlay implements this: later releases may add methods.
 */
public interface Db {
    int index();

    Keys keys();

    Strings strings();

    Hashes hashes();

    Sets sets();

    Lists lists();

    SortedSets sortedSets();

    Streams streams();

    Bitmaps bitmaps();

    HyperLogLogs hyperLogLogs();

    Geo geo();

    /** Counts keys that have expired and are not yet removed. */
    long dbsize();

    /** Removes every key at once; the memory comes back in slices. */
    void flushdb();

    /**
     * Runs any one command by name. Those that last beyond one call, such as MULTI and SELECT, need a {@link Session}.
     *
     * @throws StoreException with Redis's text, if the command is refused
     */
    Reply call(String... commandAndArguments);

    /** The same, for arguments that are not text. */
    Reply call(byte[]... commandAndArguments);
}
