package dev.inlay.internal.operation;

import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.type.ListValue;
import dev.inlay.internal.type.Values;

/**
 * Every operation, over one set of views. A visitor that reads the store uses another set, so that it disturbs no walk.
 *
 * <p>Each operation keeps three rules. It checks all that it can refuse, and takes its memory, before it changes anything;
 * one of many elements may be refused memory between two of them, and then reports those that it has done. It shows values to
 * a visitor before it changes anything, since a visitor may throw. And a {@code Slice} that it returns is valid only
 * until the next operation. The caller holds the lock, and has made sure that the store is writable and has room.
 */
public final class Operations {
    public final Keyspace keyspace;
    public final Values values;
    public final KeyOperations keys;
    public final KeySearch search;
    public final StringOperations strings;
    public final HashOperations hashes;
    public final SetOperations sets;
    public final SetAlgebra setAlgebra;
    public final ListOperations lists;
    public final BitmapOperations bitmaps;
    public final CommonSubsequence lcs;
    public final SortedSetOperations sortedSets;
    public final SortOperation sort;
    public final StreamOperations streams;
    public final HyperLogLogOperations hyperLogLogs;
    public final GeoOperations geo;

    public Operations(Keyspace keyspace) {
        this.keyspace = keyspace;
        values = new Values(keyspace.heap());
        keys = new KeyOperations(keyspace, values);
        search = new KeySearch(keyspace);
        strings = new StringOperations(keyspace, values, keys);
        hashes = new HashOperations(keyspace, values);
        sets = new SetOperations(keyspace, values);
        setAlgebra = new SetAlgebra(keyspace, keys);
        lists = new ListOperations(values.list, new ListValue(keyspace.heap()));
        bitmaps = new BitmapOperations(keyspace.heap(), values.string, strings, keys);
        lcs = new CommonSubsequence(keyspace.heap());
        sortedSets = new SortedSetOperations(keyspace, values, keys);
        sort = new SortOperation(keyspace, values, keys);
        streams = new StreamOperations(keyspace);
        hyperLogLogs = new HyperLogLogOperations(keyspace, values.string, strings);
        geo = new GeoOperations(keyspace, values.zset, keys);
    }
}
