package dev.inlay.internal.rdb;

import static dev.inlay.internal.rdb.RdbBytes.file;
import static dev.inlay.internal.rdb.RdbBytes.listpack;

import java.util.List;

/** Small files that between them hold every type and opcode. */
public final class Samples {
    static final String ZIPLIST = " 10 10000000 0d000000 0200 000161 03f3 ff ";
    static final String INTSET = " 0c 02000000 02000000 0100 0200 ";
    static final String ZIPMAP = " 09 01 'a' 02 01 3132 00 ff ";
    static final String MODULE_ID = " 81 45e25238df912c03 ";
    static final String ID = " 0000000000000005 0000000000000000 ";
    /** An entry with the master's fields, a deleted one, and one with its own. */
    static final String STREAM_NODE =
            " 01 10" + ID + listpack(2, 1, 1, "f", 0, 2, 0, 0, "a", 4, 3, 0, 1, "b", 4, 0, 1, 0, 1, "g", "c", 6);

    /** All that a store can hold. */
    static final byte[] LOADABLE = file(
            "REDIS0012",
            "fa 'redis-bits' c040  f4 07 01 00  fe 00  fb 10 01"
                    + "fd 00e1f56f f8 09 00 'lzf' c3 05 0a 0061e00000"
                    + "fc 00d8c32cbb030000 f9 07 00 c16627 c2ffffff7f"
                    + "01 'list' 02 'a' c0ff"
                    + "02 'set' 02 'a' 'b'"
                    + "03 'zset' 03 'a' '1.5' 'b' fe 'c' ff"
                    + "04 'hash' 02 'a' 'x' 'b' ''"
                    + "05 'zset2' 01 'a' 000000000000f83f"
                    + "fe 01"
                    + "09 'zipmap'" + ZIPMAP
                    + "0a 'ziplist'" + ZIPLIST
                    + "0b 'intset'" + INTSET
                    + "0c 'zziplist'" + ZIPLIST
                    + "0d 'hziplist'" + ZIPLIST
                    + "0e 'quicklist' 01" + ZIPLIST
                    + "10 'hlistpack'" + listpack("a", 1, "b", "y")
                    + "11 'zlistpack'" + listpack("a", "0.5", "b", 1)
                    + "12 'quicklist2' 02 01 'plain' 02" + listpack("a", 1)
                    + "14 'slistpack'" + listpack("a", 1));

    private static final String STREAM_1 = STREAM_NODE + "02 06 00  01 'g' 05 00  00  00";
    private static final String EMPTY_STREAM_2 = "00 00 00 00  00 00 00 00 00  00";
    private static final String STREAM_3 = STREAM_NODE + "02 06 00  05 00 05 01 03  01 'g' 05 00 01"
            + "01" + ID + "0900000000000000 02"
            + "01 'c' 0700000000000000 0800000000000000 01" + ID;

    /** Two nodes, and a group whose second consumer has nothing pending. */
    private static final String STREAM_2 = "02 10 0000000000000004 0000000000000000"
            + listpack(1, 0, 1, "f", 0, 2, 0, 0, "a", 4)
            + "10" + ID + listpack(1, 1, 1, "f", 0, 2, 0, 0, "b", 4, 3, 1, 0, "c", 4)
            + "02 06 00  04 00 06 00 03  01 'g' 05 00 02"
            + "01" + ID + "0900000000000000 02"
            + "02 'c' 0700000000000000 01" + ID + "'d' 0700000000000000 00";

    /** Each is a type and a value, as in a DUMP payload. */
    static final List<String> STREAM_VALUES =
            List.of("0f" + STREAM_1, "13" + EMPTY_STREAM_2, "13" + STREAM_2, "15" + STREAM_3);

    static final byte[] STREAMS =
            file("REDIS0011", "0f 'one'" + STREAM_1 + "15 'three'" + STREAM_3 + "13 'two'" + EMPTY_STREAM_2);

    static final byte[] EXTRAS = file(
            "REDIS0012",
            "f5 'code'  f6 'name' 'LUA' 01 'about' 'draft'"
                    + "f7" + MODULE_ID + "02 02 00"
                    + "07 'module'" + MODULE_ID + "01 05 03 0000c03f 04 000000000000f83f 05 'text' 00"
                    + "16 'h22' 02 09 'a' 'x' 00 'b' 'y'"
                    + "17 'h23'" + listpack("a", "x", 9)
                    + "18 'h24' 0900000000000000 02 02 'a' 'x' 00 'b' 'y'"
                    + "19 'h25' 0900000000000000" + listpack("a", "x", 9, "b", "y", 0)
                    + "00 'kept' 'v'");

    static final byte[] VALKEY =
            file("VALKEY080", "f3 'job' 01 05 09  16 'h' 02 'a' 'x' 0900000000000000 'b' 'y' ffffffffffffffff");

    public static final List<byte[]> ALL = List.of(LOADABLE, STREAMS, EXTRAS, VALKEY);

    private Samples() {}
}
