package dev.inlay.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.keyspace.Journal;
import dev.inlay.memory.Slice;
import dev.inlay.testing.Resp;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/** Keeps what a journal says, to be replayed elsewhere. */
final class RecordedJournal implements Journal.Sink {
    private final ByteArrayOutputStream resp = new ByteArrayOutputStream();

    @Override
    public void append(Slice respPart) {
        resp.writeBytes(respPart.toBytes());
    }

    @Override
    public void commit() {}

    boolean isEmpty() {
        return resp.size() == 0;
    }

    void replayInto(Endpoint target) throws IOException {
        ByteArrayInputStream in = new ByteArrayInputStream(resp.toByteArray());
        resp.reset();
        while (in.available() > 0) {
            Resp command = Resp.read(in);
            Resp reply = target.send(command.items().stream().map(Resp::bytes).toList());
            assertThat(reply.isError() || reply.items().stream().anyMatch(Resp::isError))
                    .as("%s gave %s", command, reply)
                    .isFalse();
        }
    }
}
