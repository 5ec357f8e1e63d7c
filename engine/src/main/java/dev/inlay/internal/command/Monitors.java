package dev.inlay.internal.command;

import dev.inlay.internal.text.ByteSink;
import dev.inlay.internal.text.Quoting;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Those who have asked to see every command. */
public final class Monitors {
    /** Copied on a change, since a monitor that falls behind is removed while it is being shown a line. */
    private final List<Consumer<Slice>> monitors = new CopyOnWriteArrayList<>();

    /** Stores that {@linkplain Activity#shareLogsOf share} this read it without the lock. */
    private volatile boolean empty = true;

    /** The monitor is given each line as a whole status reply, under the lock and on any thread. */
    public void add(Consumer<Slice> monitor) {
        monitors.add(monitor);
        empty = false;
    }

    public void remove(Consumer<Slice> monitor) {
        monitors.remove(monitor);
        empty = monitors.isEmpty();
    }

    boolean isEmpty() {
        return empty;
    }

    void show(Call call, Command command, Slices words) {
        Instant now = Instant.now();
        Caller caller = call.client.caller();
        ByteSink line = new ByteSink()
                .putAscii(String.format(
                        Locale.ROOT,
                        "+%d.%06d [%d %s]",
                        now.getEpochSecond(),
                        now.getNano() / 1000,
                        call.db.index(),
                        caller.origin() == Caller.Origin.SCRIPT ? "lua" : caller.address()));
        Slices shown = Redaction.of(command, words);
        for (int i = 0; i < shown.count(); i++) {
            line.putByte(' ').putAscii(Quoting.quote(shown.get(i)));
        }
        line.putAscii("\r\n");
        monitors.forEach(monitor -> monitor.accept(line.slice()));
    }
}
