package dev.inlay.memory;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.agrona.collections.LongArrayList;

/** The blocks of an allocator's segments that have been freed since this was made. For checked mode. */
public final class FreedBlocks {
    private final Map<Long, byte[]> shadows = new HashMap<>();

    public FreedBlocks(Allocator allocator) {
        for (int i = 0; i < allocator.pages().segmentCount(); i++) {
            long segment = allocator.pages().segmentAt(i);
            shadows.put(segment, Shadow.regionOf(segment).clone());
        }
    }

    /** Fills them with this byte, as their next owners might, for as long as the action runs. */
    public void scribbleDuring(int wildByte, Runnable action) {
        LongArrayList saved = new LongArrayList();
        shadows.forEach((segment, before) -> {
            byte[] now = Shadow.regionOf(segment);
            for (int at = 0, skipped;
                    at < now.length && (skipped = Arrays.mismatch(before, at, now.length, now, at, now.length)) >= 0;
                    at++) {
                at += skipped;
                if (now[at] == 0) {
                    long word = segment + (long) at * Long.BYTES;
                    saved.addLong(word);
                    saved.addLong(Memory.rawLong(word));
                    Memory.rawFill(word, Long.BYTES, wildByte);
                }
            }
        });
        try {
            action.run();
        } finally {
            for (int i = 0; i < saved.size(); i += 2) {
                Memory.rawPutLong(saved.getLong(i), saved.getLong(i + 1));
            }
        }
    }
}
