package dev.inlay.internal.partition;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.api.Reply;
import dev.inlay.internal.command.Arguments;
import dev.inlay.internal.command.Command;
import dev.inlay.internal.command.Command.Access;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.store.EmbeddedStore;
import dev.inlay.internal.store.ParsedReply;
import dev.inlay.internal.store.ScriptKill;
import dev.inlay.internal.text.Slices;
import dev.inlay.memory.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Sends a command to the partition of its keys, to several, or to the hub. The hub also gets every command that is
 * malformed, so that the error is an ordinary store's.
 */
final class CommandRouter {
    /** The way to one database in each store. */
    interface Link {
        Reply callPartition(int partition, byte[]... words);

        Reply callHub(byte[]... words);
    }

    private static final Set<String> KEY_BY_KEY = Set.of("mget", "mset", "del", "unlink", "exists", "touch");
    private static final Set<String> NOT_ABOUT_KEYS = Set.of("lolwut", "function");
    private static final Set<String> ABOUT_ONE_STORE = Set.of("debug|digest", "debug|populate", "debug|change-repl-id");

    private final Router router;
    private final Hub hub;
    private final List<EmbeddedStore> stores;
    private final Map<String, WholeStoreCommand> wholeStore = new HashMap<>();
    private volatile @Nullable CommandTable table;

    CommandRouter(Router router, Hub hub) {
        this.router = router;
        this.hub = hub;
        for (String name : List.of("flushdb", "flushall", "swapdb", "save", "bgsave", "bgrewriteaof")) {
            wholeStore.put(name, this::callEachForOneReply);
        }
        for (String name : List.of("debug|reload", "debug|loadaof", "debug|set-active-expire")) {
            wholeStore.put(name, this::callEachForOneReply);
        }
        wholeStore.put("dbsize", (link, words) -> sum(callEach(link, words)));
        wholeStore.put("keys", (link, words) -> concatenate(callEach(link, words)));
        wholeStore.put(
                "lastsave",
                (link, words) -> Collections.min(callEach(link, words), Comparator.comparingLong(Reply::asLong)));
        wholeStore.put("config|set", (link, words) -> hub.changeSettings(() -> link.callHub(words)));
        for (String name : List.of("info", "shutdown", "client|unblock")) {
            wholeStore.put(name, Link::callHub);
        }
        wholeStore.put("scan", this::scan);
        wholeStore.put("randomkey", this::randomKey);
        for (String name : List.of("script|load", "script|flush", "config|resetstat")) {
            wholeStore.put(name, (link, words) -> {
                callEach(link, words);
                return link.callHub(words);
            });
        }
        stores = Stream.concat(router.partitions().stream(), Stream.of(hub.store()))
                .toList();
        stores.forEach(store -> store.scripting().confine(new ScriptConfinement(wholeStore.keySet())));
    }

    /** The partitions and the hub: all that may run a script. */
    List<EmbeddedStore> stores() {
        return stores;
    }

    Request parse(byte[][] words) {
        CommandTable known = table;
        if (known == null) {
            known = hub.store().locked(frame -> hub.store().commands());
            table = known;
        }
        return Request.of(known, words);
    }

    /** As {@link Request#slot}, where the whole store is several slots. */
    int slotOf(Request request) {
        return wholeStore.containsKey(request.name()) ? Slots.SEVERAL : request.slot();
    }

    /** The same for words that are not copied. */
    int slotOf(Command command, Slices words, KeySlots keySlots) {
        int slot = keySlots.of(command, words);
        return slot == Request.NO_SLOT && wholeStore.containsKey(Request.nameOf(command, words)) ? Slots.SEVERAL : slot;
    }

    /** Those that {@link #run} locks for a request of several slots, a bit for each. Refuses it if that would. */
    long partitionsOf(Request request) {
        if (wholeStore.containsKey(request.name())) {
            return -1L >>> (Long.SIZE - router.count());
        }
        if (!KEY_BY_KEY.contains(request.name())) {
            throw Router.crossSlot();
        }
        Hold hold = new Hold();
        hold.locate(request.arguments(), request.keys().step(), router.count());
        return hold.located();
    }

    /** Refuses a command without keys that the hub would answer as if its own empty databases were the store's. */
    static void requireAnswerableByHub(Command command, String name) {
        boolean isAboutData = command.access() != Access.NONE
                && !Request.takesKeys(command)
                && !NOT_ABOUT_KEYS.contains(command.family());
        if (isAboutData || ABOUT_ONE_STORE.contains(name)) {
            throw Errors.of("'" + name + "' is not available in a partitioned store");
        }
    }

    Reply run(Link link, Request request) {
        if (ScriptKill.isAskedBy(request.words())) {
            return ScriptKill.run(stores);
        }
        if (request.name().equals("shutdown") && router.hasStoppedPartition()) {
            return link.callHub(request.words());
        }
        WholeStoreCommand command = wholeStore.get(request.name());
        if (command != null) {
            return router.withAll(request.access(), () -> command.run(link, request.words()));
        }
        int slot = request.slot();
        if (slot == Slots.SEVERAL && KEY_BY_KEY.contains(request.name())) {
            return runKeyByKey(link, request);
        }
        if (slot != Request.NO_SLOT) {
            return link.callPartition(router.route(slot), request.words());
        }
        if (request.command() != null) {
            requireAnswerableByHub(request.command(), request.name());
        }
        return link.callHub(request.words());
    }

    private Reply runKeyByKey(Link link, Request request) {
        DirectBuffer[] arguments = request.arguments();
        int step = request.keys().step();
        if (arguments.length % step != 0) {
            throw Errors.wrongArgumentCount(request.name());
        }
        List<Reply> replies = new ArrayList<>();
        Hold hold = router.enter(arguments, step, request.access());
        try {
            SpanningCalls.requireFitting(router, hold, arguments);
            for (int i = 0; i < arguments.length; i += step) {
                byte[][] words = Arrays.copyOfRange(request.words(), i, i + 1 + step);
                words[0] = request.words()[0];
                replies.add(link.callPartition(hold.partitionOf(i), words));
            }
        } finally {
            router.exit();
        }
        return switch (replies.get(0).kind()) {
            case INTEGER -> sum(replies);
            case ARRAY -> concatenate(replies);
            default -> replies.get(0);
        };
    }

    private Reply scan(Link link, byte[][] words) {
        long cursor = Arguments.toCursor(Slice.of(words[1]));
        int partition = Cursors.partitionOf(cursor, router.count());
        byte[][] own = words.clone();
        own[1] = digits(Cursors.within(cursor));
        List<Reply> page = link.callPartition(partition, own).asList();
        long next = Cursors.after(partition, Long.parseLong(page.get(0).asString()), router.count());
        return ParsedReply.ofArray(List.of(ParsedReply.ofText(Reply.Kind.BULK, digits(next)), page.get(1)));
    }

    /** Each partition offers a key, and takes the place of those before it in proportion to its size. */
    private Reply randomKey(Link link, byte[][] words) {
        List<Reply> offers = callEach(link, words);
        List<Reply> sizes = callEach(link, "dbsize".getBytes(UTF_8));
        Reply chosen = offers.get(0);
        long total = 0;
        for (int i = 0; i < offers.size(); i++) {
            long size = offers.get(i).isNil() ? 0 : sizes.get(i).asLong();
            total += size;
            if (size > 0 && ThreadLocalRandom.current().nextLong(total) < size) {
                chosen = offers.get(i);
            }
        }
        return chosen;
    }

    private Reply callEachForOneReply(Link link, byte[][] words) {
        return callEach(link, words).get(0);
    }

    private List<Reply> callEach(Link link, byte[]... words) {
        return IntStream.range(0, router.count())
                .mapToObj(partition -> link.callPartition(partition, words))
                .toList();
    }

    private static Reply sum(List<Reply> replies) {
        return ParsedReply.ofInteger(replies.stream().mapToLong(Reply::asLong).sum());
    }

    private static Reply concatenate(List<Reply> replies) {
        return ParsedReply.ofArray(
                replies.stream().flatMap(reply -> reply.asList().stream()).toList());
    }

    private static byte[] digits(long number) {
        return Long.toString(number).getBytes(UTF_8);
    }

    /** Runs with every partition locked. */
    @FunctionalInterface
    private interface WholeStoreCommand {
        Reply run(Link link, byte[][] words);
    }
}
