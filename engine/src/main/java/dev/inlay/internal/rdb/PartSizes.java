package dev.inlay.internal.rdb;

/**
 * How much a snapshot copies at a time.
 *
 * @param wholeParts a value of more elements or nodes than this is <i>large</i>, and is kept and written by the part
 * @param wholeBytes so is one of more bytes than this
 * @param pageBytes a part of a string
 * @param sliceEffort a slice writes at most this many parts, or visits a quarter as many buckets of keys
 */
public record PartSizes(int wholeParts, int wholeBytes, int pageBytes, int sliceEffort) {
    public static final PartSizes USUAL = new PartSizes(512, 32 * 1024, 1024, 1024);
}
