package dev.inlay.internal.reader;

import static dev.inlay.struct.RedisObject.TYPE_HASH;
import static dev.inlay.struct.RedisObject.TYPE_LIST;
import static dev.inlay.struct.RedisObject.TYPE_SET;
import static dev.inlay.struct.RedisObject.TYPE_STREAM;
import static dev.inlay.struct.RedisObject.TYPE_STRING;
import static dev.inlay.struct.RedisObject.TYPE_ZSET;

import dev.inlay.internal.operation.KeyOperations;

/** What can be asked of one key without the lock. Each answer is a long: a length, 1 for yes, or the bits of a score. */
public enum Query {
    /** Copies the value, and answers with its length. */
    GET(TYPE_STRING, -1),
    STRLEN(TYPE_STRING, 0),
    /** Takes the bit's offset. */
    GETBIT(TYPE_STRING, 0),
    /** Takes a field, and is otherwise as {@link #GET}. */
    HGET(TYPE_HASH, -1),
    /** Takes a field, and answers with its value's length, or -1. */
    HSTRLEN(TYPE_HASH, -1),
    HLEN(TYPE_HASH, 0),
    SISMEMBER(TYPE_SET, 0),
    /** Takes the member as a number. */
    SISMEMBER_OF_INTEGER(TYPE_SET, 0),
    SCARD(TYPE_SET, 0),
    ZSCORE(TYPE_ZSET, Double.doubleToRawLongBits(Double.NaN)),
    ZCARD(TYPE_ZSET, 0),
    LLEN(TYPE_LIST, 0),
    XLEN(TYPE_STREAM, 0),
    /** The code of the key's type. Like the next two, it does not count as a use. */
    TYPE(Query.ANY_TYPE, -1),
    PTTL(Query.ANY_TYPE, KeyOperations.NO_KEY),
    PEXPIRETIME(Query.ANY_TYPE, KeyOperations.NO_KEY);

    static final int ANY_TYPE = -1;

    final int type;
    final long ifAbsent;

    Query(int type, long ifAbsent) {
        this.type = type;
        this.ifAbsent = ifAbsent;
    }
}
