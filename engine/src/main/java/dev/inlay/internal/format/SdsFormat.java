package dev.inlay.internal.format;

import static dev.inlay.internal.layout.Edition.REDIS_5_0;

/** The flags byte of an sds, which lies just before its content, and the sizes of the headers that it picks from. */
public final class SdsFormat {
    public static final int TYPE_5 = 0;
    public static final int TYPE_8 = 1;
    public static final int TYPE_16 = 2;
    public static final int TYPE_32 = 3;
    public static final int TYPE_64 = 4;
    public static final int TYPE_BITS = 3;
    public static final int TYPE_MASK = (1 << TYPE_BITS) - 1;
    public static final int HEADER_5 = REDIS_5_0.struct("sdshdr5").size();
    public static final int HEADER_8 = REDIS_5_0.struct("sdshdr8").size();
    public static final int HEADER_16 = REDIS_5_0.struct("sdshdr16").size();
    public static final int HEADER_32 = REDIS_5_0.struct("sdshdr32").size();
    public static final int HEADER_64 = REDIS_5_0.struct("sdshdr64").size();
    public static final int FLAGS = REDIS_5_0.struct("sdshdr5").offsetOf("flags") - HEADER_5;

    private SdsFormat() {}
}
