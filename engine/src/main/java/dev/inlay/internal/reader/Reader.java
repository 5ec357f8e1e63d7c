package dev.inlay.internal.reader;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;
import static dev.inlay.internal.layout.Edition.REDIS_7_0;
import static dev.inlay.struct.RedisObject.ENCODING_HASHTABLE;
import static dev.inlay.struct.RedisObject.ENCODING_INT;
import static dev.inlay.struct.RedisObject.ENCODING_INTSET;
import static dev.inlay.struct.RedisObject.ENCODING_LINKEDLIST;
import static dev.inlay.struct.RedisObject.ENCODING_QUICKLIST;
import static dev.inlay.struct.RedisObject.ENCODING_SKIPLIST;
import static dev.inlay.struct.RedisObject.ENCODING_ZIPLIST;

import dev.inlay.internal.format.ZiplistFormat;
import dev.inlay.internal.layout.Struct;
import dev.inlay.internal.platform.Raw;
import dev.inlay.internal.table.HashFunction;
import dev.inlay.internal.table.Versions;
import dev.inlay.internal.text.Doubles;
import dev.inlay.internal.text.Integers;
import dev.inlay.memory.Slice;
import dev.inlay.struct.RedisObject;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * One thread's reading of values, by the rule of {@link Lookup}. A string or a ziplist is copied to this reader's own
 * array, so a caller's buffer gets nothing from a failed try, and no torn ziplist is ever parsed.
 */
final class Reader extends Lookup {
    /** Only the lock can give the answer. */
    static final long DECLINED = STALE + 1;
    /** Of a key, a member, a string or a ziplist. It is within {@link Raw#SLACK_BYTES}. */
    static final int MAX_COPY_BYTES = 256 * 1024;

    private static final Struct OBJECT = REDIS_5_0.struct("redisObject");
    private static final int TYPE_MASK = (1 << OBJECT.field("type").widthBits()) - 1;
    private static final int ENCODING_SHIFT = OBJECT.field("encoding").offsetBits();
    private static final int ENCODING_MASK = (1 << OBJECT.field("encoding").widthBits()) - 1;
    private static final int LRU_SHIFT = OBJECT.field("lru").offsetBits();
    private static final int INTSET_ENCODING = REDIS_5_0.struct("intset").offsetOf("encoding");
    private static final int INTSET_LENGTH = REDIS_5_0.struct("intset").offsetOf("length");
    private static final int INTSET_CONTENTS = REDIS_5_0.struct("intset").offsetOf("contents");
    private static final int ZSET_DICT = REDIS_5_0.struct("zset").offsetOf("dict");
    private static final int ZSET_LIST = REDIS_5_0.struct("zset").offsetOf("zsl");
    private static final int QUICKLIST_COUNT = REDIS_5_0.struct("quicklist").offsetOf("count");
    private static final int LIST_LENGTH = REDIS_5_0.struct("list").offsetOf("len");
    private static final int STREAM_LENGTH = REDIS_7_0.struct("stream").offsetOf("length");

    private final Slice blob = new Slice();
    private final Slice member = new Slice();
    private final Doubles doubles = new Doubles();
    private final Slice scoreText = new Slice();
    private byte[] memberBytes = new byte[64];
    private @Nullable Batch batch;

    /** The value that was read last starts here in {@link #copied}. */
    int valueStart;

    byte[] copied = new byte[512];

    Reader(Versions versions, HashFunction hashFunction) {
        super(versions, hashFunction);
    }

    static boolean isAnswer(long result) {
        return result != STALE && result != DECLINED;
    }

    Batch batch() {
        if (batch == null) {
            batch = new Batch();
        }
        return batch;
    }

    int type() {
        return header & TYPE_MASK;
    }

    int lru() {
        return header >>> LRU_SHIFT;
    }

    /** Keeps a copy of the field or the member that is asked about. Returns false if it is too long. */
    boolean askAbout(DirectBuffer buffer) {
        int length = buffer.capacity();
        if (length > MAX_COPY_BYTES) {
            return false;
        }
        if (length > memberBytes.length) {
            memberBytes = new byte[length + length / 2];
        }
        Raw.copy(buffer, length, memberBytes, 0);
        member.wrap(memberBytes, 0, length);
        return true;
    }

    long hashOfAsked() {
        return hashFunction.of(memberBytes, Raw.arrayOffset(), member.length());
    }

    /** As {@link #open}, for what is asked about as a key. */
    long openAsked(long redisDb, long hash) {
        return open(redisDb, memberBytes, Raw.arrayOffset(), member.length(), hash);
    }

    /** Of the key that has been opened, which has the query's type. The stamp must be checked once more afterwards. */
    long answer(Query query, long number) {
        return switch (query) {
            case GET -> string();
            case STRLEN -> encoding() == ENCODING_INT ? Integers.length(ptr) : lengthOf(ptr);
            case GETBIT -> bit(number);
            case HGET, HSTRLEN -> {
                long opened = openHash();
                yield opened == 0 ? field(query == Query.HGET) : opened;
            }
            case SISMEMBER -> contains();
            case SISMEMBER_OF_INTEGER -> contains(number);
            case ZSCORE -> score();
            case HLEN, SCARD, ZCARD, LLEN, XLEN -> length();
            case TYPE -> type();
            case PTTL, PEXPIRETIME -> expireAtMillis;
        };
    }

    /** Copies the string, and returns its length. */
    long string() {
        return encoding() == ENCODING_INT ? format(ptr, 0) : copy(ptr, lengthOf(ptr));
    }

    /** Comes before any number of calls of {@link #field}. Returns 0 unless it fails. */
    long openHash() {
        return encoding() == ENCODING_ZIPLIST ? copyZiplist() : 0;
    }

    /** The length of the value of the field that is asked about, or -1. */
    long field(boolean copies) {
        if (encoding() == ENCODING_ZIPLIST) {
            int encodingOffset = partnerInZiplist();
            if (encodingOffset < 0) {
                return -1;
            }
            if (!ZiplistFormat.isString(blob.getUnsignedByte(encodingOffset))) {
                return format(ZiplistFormat.integer(blob, encodingOffset), blob.length());
            }
            valueStart = ZiplistFormat.contentOffset(blob, encodingOffset);
            return ZiplistFormat.contentBytes(blob, encodingOffset);
        }
        long found = findMember(ptr);
        if (found <= 0) {
            return found == 0 ? -1 : found;
        }
        return copies ? copy(foundValue, lengthOf(foundValue)) : lengthOf(foundValue);
    }

    /** Fetches the way to the member that is asked about, and in a skiplist the ways to its old place and its new. */
    void fetchMember(double newScore) {
        if (encoding() == ENCODING_HASHTABLE) {
            findMember(ptr);
        } else if (encoding() == ENCODING_SKIPLIST) {
            long oldScore = score();
            long list = Unlocked.getLong(ptr + ZSET_LIST);
            if (isAnswer(oldScore) && isFresh()) {
                SkiplistPaths.fetch(this, list, Double.longBitsToDouble(oldScore), newScore);
            }
        } else if (encoding() == ENCODING_ZIPLIST) {
            fetchWholeBlock(ptr);
        }
    }

    private int encoding() {
        return (header >>> ENCODING_SHIFT) & ENCODING_MASK;
    }

    private long bit(long offset) {
        long index = offset >>> 3;
        int found;
        if (encoding() == ENCODING_INT) {
            found = index < format(ptr, 0) ? copied[(int) index] : 0;
        } else if (index >= lengthOf(ptr)) {
            found = 0;
        } else if (isFresh()) {
            found = Unlocked.getUnsignedByte(ptr + index);
        } else {
            return STALE;
        }
        return (found >> (~offset & 7)) & 1;
    }

    private long contains() {
        if (encoding() == ENCODING_INTSET) {
            long integer = Integers.parse(member);
            return Integers.isValid(member, integer) ? intsetContains(integer) : 0;
        }
        return Math.min(1, findMember(ptr));
    }

    private long contains(long integer) {
        if (encoding() == ENCODING_INTSET) {
            return intsetContains(integer);
        }
        member.wrap(memberBytes, 0, Integers.format(integer, memberBytes, 0));
        return contains();
    }

    /** Whatever the members turn into, the search stays within the size that was checked. */
    private long intsetContains(long integer) {
        int width = Unlocked.getInt(ptr + INTSET_ENCODING);
        int length = Unlocked.getInt(ptr + INTSET_LENGTH);
        if (!isFresh()) {
            return STALE;
        }
        // A member is read as the high bytes of the word that it ends.
        long words = ptr + INTSET_CONTENTS + width - Long.BYTES;
        int unusedBits = Long.SIZE - Byte.SIZE * width;
        long low = 0;
        for (int remaining = length; remaining > 1; remaining -= remaining >>> 1) {
            long middle = low + (remaining >>> 1);
            low = Unlocked.getLong(words + middle * width) >> unusedBits <= integer ? middle : low;
        }
        return Unlocked.getLong(words + low * width) >> unusedBits == integer ? 1 : 0;
    }

    private long score() {
        if (encoding() == ENCODING_SKIPLIST) {
            long dict = Unlocked.getLong(ptr + ZSET_DICT);
            long found = isFresh() ? findMember(dict) : STALE;
            return found > 0 ? Unlocked.getLong(foundValue) : found == 0 ? Query.ZSCORE.ifAbsent : found;
        }
        long copyResult = copyZiplist();
        int encodingOffset = copyResult == 0 ? partnerInZiplist() : -1;
        if (encodingOffset < 0) {
            return copyResult == 0 ? Query.ZSCORE.ifAbsent : copyResult;
        }
        if (!ZiplistFormat.isString(blob.getUnsignedByte(encodingOffset))) {
            return Double.doubleToRawLongBits((double) ZiplistFormat.integer(blob, encodingOffset));
        }
        scoreText.wrap(
                blob,
                ZiplistFormat.contentOffset(blob, encodingOffset),
                ZiplistFormat.contentBytes(blob, encodingOffset));
        // A ziplist's -0 reads as 0.
        return Double.doubleToRawLongBits(doubles.parseLenient(scoreText) + 0.0);
    }

    private long length() {
        return switch (encoding()) {
            case ENCODING_HASHTABLE -> sizeOf(ptr);
            case ENCODING_SKIPLIST -> {
                long dict = Unlocked.getLong(ptr + ZSET_DICT);
                yield isFresh() ? sizeOf(dict) : STALE;
            }
            case ENCODING_INTSET -> Unlocked.getInt(ptr + INTSET_LENGTH);
            case ENCODING_QUICKLIST -> Unlocked.getLong(ptr + QUICKLIST_COUNT);
            case ENCODING_LINKEDLIST -> Unlocked.getLong(ptr + LIST_LENGTH);
            case ENCODING_ZIPLIST -> {
                int count = (char) Unlocked.getInt(ptr + ZiplistFormat.ZLLEN);
                yield count == ZiplistFormat.UNKNOWN_COUNT
                        ? DECLINED
                        : type() == RedisObject.TYPE_LIST ? count : count / 2;
            }
            default -> Unlocked.getLong(ptr + STREAM_LENGTH);
        };
    }

    private long findMember(long dict) {
        return find(dict, memberBytes, Raw.arrayOffset(), member.length(), hashOfAsked());
    }

    /** Where the encoding is of the entry that follows the one asked about, or -1. */
    private int partnerInZiplist() {
        int found = ZiplistFormat.find(blob, ZiplistFormat.HEADER_BYTES, member, 1);
        return found < 0 ? found : ZiplistFormat.encodingOffset(blob, found + ZiplistFormat.entryBytes(blob, found));
    }

    /** Returns 0 unless it fails. */
    private long copyZiplist() {
        fetchBlock(ptr);
        long length = copy(ptr, Unlocked.getInt(ptr + ZiplistFormat.ZLBYTES));
        if (length < 0) {
            return length;
        }
        blob.wrap(copied, 0, (int) length);
        return isFresh() ? 0 : STALE;
    }

    /** Leaves room for a number after the copy. */
    private long copy(long address, int length) {
        if (length < 0 || length > MAX_COPY_BYTES) {
            return DECLINED;
        }
        if (length + Integers.MAX_LENGTH > copied.length) {
            copied = new byte[length + length / 2 + Integers.MAX_LENGTH];
        }
        Unlocked.copy(address, copied, length);
        valueStart = 0;
        return length;
    }

    private int format(long integer, int start) {
        valueStart = start;
        return Integers.format(integer, copied, start) - start;
    }
}
