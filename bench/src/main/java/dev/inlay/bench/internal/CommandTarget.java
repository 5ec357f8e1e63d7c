package dev.inlay.bench.internal;

import dev.inlay.api.Reply;
import dev.inlay.api.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.Response;

/** Something that takes Redis's commands, so that an embedded store and a server can be given the same. Errors throw. */
interface CommandTarget extends AutoCloseable {
    void call(List<String> command);

    void callAll(Stream<List<String>> commands);

    /** The text of {@code INFO persistence}. */
    String persistenceInfo();

    @Override
    void close();

    record Embedded(Store store) implements CommandTarget {
        @Override
        public void call(List<String> command) {
            Reply reply = store.db(0).call(command.toArray(String[]::new));
            if (reply.kind() == Reply.Kind.ERROR) {
                throw new IllegalStateException(command.get(0) + " failed: " + reply.asString());
            }
        }

        @Override
        public void callAll(Stream<List<String>> commands) {
            commands.forEach(this::call);
        }

        @Override
        public String persistenceInfo() {
            return store.db(0).call("INFO", "persistence").asString();
        }

        @Override
        public void close() {
            store.close();
        }
    }

    record Connected(Jedis jedis) implements CommandTarget {
        private static final int COMMANDS_PER_PIPELINE = 100;

        @Override
        public void call(List<String> command) {
            jedis.sendCommand(Protocol.Command.valueOf(command.get(0)), arguments(command));
        }

        @Override
        public void callAll(Stream<List<String>> commands) {
            List<Response<Object>> replies = new ArrayList<>();
            try (Pipeline pipeline = jedis.pipelined()) {
                commands.forEach(command -> {
                    replies.add(pipeline.sendCommand(Protocol.Command.valueOf(command.get(0)), arguments(command)));
                    if (replies.size() == COMMANDS_PER_PIPELINE) {
                        await(pipeline, replies);
                    }
                });
                await(pipeline, replies);
            }
        }

        @Override
        public String persistenceInfo() {
            return jedis.info("persistence");
        }

        @Override
        public void close() {
            jedis.close();
        }

        private static void await(Pipeline pipeline, List<Response<Object>> replies) {
            pipeline.sync();
            replies.forEach(Response::get);
            replies.clear();
        }

        private static String[] arguments(List<String> command) {
            return command.subList(1, command.size()).toArray(String[]::new);
        }
    }
}
