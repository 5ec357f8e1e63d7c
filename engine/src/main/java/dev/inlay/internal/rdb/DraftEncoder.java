package dev.inlay.internal.rdb;

import dev.inlay.memory.Allocator;
import java.io.IOException;

/** Turns a {@linkplain DraftWriter draft} into the file. It runs on the snapshot's thread, and reads nothing of the store. */
final class DraftEncoder {
    private final FieldEncoder out;
    private final LongStringEncoder longStrings;
    private final boolean compresses;

    /** The allocator is for this thread alone, and the encoder does without it if it is refused. */
    DraftEncoder(Allocator allocator, boolean compresses, RdbOutput output) {
        this.out = new FieldEncoder(allocator, () -> compresses, output);
        this.longStrings = new LongStringEncoder(allocator, out);
        this.compresses = compresses;
    }

    void encode(DraftReader main, DraftReader aside, boolean checksums) throws IOException {
        while (main.hasMore()) {
            int header = main.take(DraftWriter.HEADER_BYTES).getInt(0);
            if (header != DraftWriter.SPLICE) {
                encodeItem(header, main);
                continue;
            }
            long endOffset = main.take(Long.BYTES).getLong(0);
            while (aside.offset() < endOffset) {
                encodeItem(aside.take(DraftWriter.HEADER_BYTES).getInt(0), aside);
            }
        }
        out.putTrailer(checksums);
    }

    private void encodeItem(int header, DraftReader in) throws IOException {
        if (header > 0) {
            in.copyTo(out, header);
        } else if (~header <= DraftReader.MAX_BYTES) {
            out.putString(in.take(~header));
        } else if (compresses) {
            longStrings.encode(in, ~header);
        } else {
            out.putLength(~header);
            in.copyTo(out, ~header);
        }
    }
}
