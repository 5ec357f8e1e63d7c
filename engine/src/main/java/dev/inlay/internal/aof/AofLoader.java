package dev.inlay.internal.aof;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.disk.Disk;
import dev.inlay.internal.keyspace.Keyspace;
import dev.inlay.internal.operation.Operations;
import dev.inlay.internal.platform.MemoryRefusedError;
import dev.inlay.internal.rdb.RdbException;
import dev.inlay.internal.rdb.RdbSource;
import dev.inlay.internal.text.Quoting;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Replays an AOF into an empty store. It changes no file until everything has loaded. */
public final class AofLoader {
    private static final int MAX_QUOTED_BYTES = 200;

    private final CommandTable commands;
    private final Operations ops;
    private final Keyspace keyspace;
    private final Consumer<RdbSource> rdbLoader;

    public AofLoader(CommandTable commands, Operations ops, Consumer<RdbSource> rdbLoader) {
        this.commands = commands;
        this.ops = ops;
        this.keyspace = ops.keyspace;
        this.rdbLoader = rdbLoader;
    }

    /** A failure names the file and the offset of what is wrong. */
    public void load(AofFolder folder, Disk disk) throws IOException {
        List<Path> files = folder.chain();
        // A crash can come after a new increment is listed and before anything is in it.
        int lastWritten = folder.hasSealedBase() ? 1 : 0;
        for (int i = lastWritten; i < files.size(); i++) {
            lastWritten = Files.size(files.get(i)) > 0 ? i : lastWritten;
        }
        keyspace.replaying(true);
        try {
            for (int i = 0; i <= lastWritten; i++) {
                loadFile(files.get(i), i == 0, i == lastWritten, disk);
            }
        } finally {
            keyspace.replaying(false);
        }
    }

    private void loadFile(Path file, boolean isFirst, boolean isLast, Disk disk) throws IOException {
        long soundBytes;
        try (RdbSource source = RdbSource.open(file)) {
            if (source.sizeBytes() == RdbSource.UNKNOWN_SIZE) {
                throw new AofException(0, "the file is gzipped, so nothing can be appended to it");
            }
            // By its name too, or a base that has lost all its bytes would pass for an empty log.
            if (isFirst && (file.toString().endsWith(".base.rdb") || AofReader.startsWithRdb(source))) {
                rdbLoader.accept(source);
            }
            soundBytes = replay(source, isLast);
        } catch (AofException | RdbException e) {
            throw new IOException(file + ", " + e.getMessage(), e);
        } catch (MemoryRefusedError | StoreException e) {
            String problem =
                    Disk.isRefusedMemory(e) ? "the system refused the native memory to load it" : e.getMessage();
            throw new IOException(file + ": " + problem, e);
        }
        long tornBytes = Files.size(file) - soundBytes;
        if (tornBytes > 0) {
            try (RandomAccessFile cut = disk.open(file, soundBytes)) {
                disk.sync(cut);
            }
            Disk.warn(file + " ended in the middle of a write: cut " + tornBytes + " bytes, from byte " + soundBytes);
        }
    }

    /** Returns how much of the file is sound. */
    private long replay(RdbSource source, boolean isLast) throws IOException {
        try (Replayer replayer = new Replayer(commands, ops, AofLoader::quote);
                AofReader reader = new AofReader(source)) {
            while (reader.next()) {
                if (!reader.isTransactionMark()) {
                    run(replayer, reader.words(), reader.offset());
                }
            }
            if (reader.isTorn() && !(isLast && keyspace.heap().settings().aofLoadTruncated)) {
                String remedy = isLast ? "set aof-load-truncated to yes to cut it there" : "it is not the last";
                throw new AofException(reader.soundBytes(), "the file ends in the middle of a write; " + remedy);
            }
            return reader.soundBytes();
        }
    }

    private void run(Replayer replayer, Slices words, long offset) {
        Command command = commands.find(words);
        String problem = command == null ? "unknown command " + quote(words.get(0)) : replayer.run(command, words);
        if (problem != null && replayer.wasRefusedMemory()) {
            throw new StoreException("OOM " + problem);
        }
        if (problem != null) {
            throw new AofException(offset, problem);
        }
    }

    private static String quote(Slice text) {
        return Quoting.quote(new Slice().wrap(text, 0, Math.min(text.length(), MAX_QUOTED_BYTES)));
    }
}
