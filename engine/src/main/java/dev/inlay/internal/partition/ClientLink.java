package dev.inlay.internal.partition;

import dev.inlay.api.Reply;
import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.RespWriter;
import dev.inlay.internal.store.ParsedReply;
import dev.inlay.memory.Slice;
import java.util.List;

/** The way for one command of a connection that spans partitions, whose locks are held with the hub's. */
record ClientLink(Call call, Command command, Proxies proxies) implements CommandRouter.Link {
    /** The hub's reply is always the whole command's, so its handler writes that straight to the client. */
    private static final Reply WRITTEN = ParsedReply.ofArray(List.of());

    @SuppressWarnings("ReferenceEquality")
    void run(CommandRouter commands, Request request) {
        Reply reply = commands.run(this, request);
        if (reply != WRITTEN) {
            write(reply, call.reply);
        }
    }

    @Override
    public Reply callPartition(int partition, byte[]... words) {
        Proxy proxy = proxies.take(partition, call.client);
        proxy.client.reply().resp3(false);
        proxy.execute(Request.slicesOf(words), proxies.hideOnly());
        try {
            return ParsedReply.takeLast(proxy.client.reply().bytes());
        } finally {
            proxies.giveBack(proxy);
        }
    }

    @Override
    public Reply callHub(byte[]... words) {
        command.handler().run(call);
        return WRITTEN;
    }

    /** Of what partitions answer here, only nil looks different in RESP3. */
    private static void write(Reply reply, RespWriter out) {
        switch (reply.kind()) {
            case STATUS -> out.status(reply.asString());
            case ERROR -> out.error(Slice.of(reply.asBytes()));
            case INTEGER -> out.integer(reply.asLong());
            case BULK -> out.bulk(Slice.of(reply.asBytes()));
            case NIL -> out.nil();
            case ARRAY -> {
                out.array(reply.asList().size());
                reply.asList().forEach(element -> write(element, out));
            }
        }
    }
}
