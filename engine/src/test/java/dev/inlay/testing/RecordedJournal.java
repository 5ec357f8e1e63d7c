package dev.inlay.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.keyspace.Journal;
import dev.inlay.memory.Slice;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;

/** Keeps what a journal says, to be replayed elsewhere. */
public final class RecordedJournal implements Journal.Sink {
    private final ByteArrayOutputStream resp = new ByteArrayOutputStream();

    @Override
    public void append(Slice respPart) {
        resp.writeBytes(respPart.toBytes());
    }

    @Override
    public void commit() {}

    public boolean isEmpty() {
        return resp.size() == 0;
    }

    public void replayInto(Function<List<byte[]>, Resp> target) throws IOException {
        ByteArrayInputStream in = new ByteArrayInputStream(resp.toByteArray());
        resp.reset();
        while (in.available() > 0) {
            Resp command = Resp.read(in);
            Resp reply = target.apply(command.items().stream().map(Resp::bytes).toList());
            assertThat(reply.isError() || reply.items().stream().anyMatch(Resp::isError))
                    .as("%s gave %s", command, reply)
                    .isFalse();
        }
    }
}
