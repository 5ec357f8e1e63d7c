package dev.inlay.internal.replication;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.testing.CuttingProxy;
import dev.inlay.testing.Node;
import java.util.Random;
import java.util.function.LongConsumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Cuts a link at random bytes of each of its stages. Every write counts, so one that is lost or repeated shows. */
class CutLinkTest {
    private static final int CUTS = 4 * Integer.getInteger("inlay.test.scale", 1);
    private static final int HANDSHAKE_REPLY_BYTES = 1200;
    private static final int HANDSHAKE_REQUEST_BYTES = 140;
    private static final int KEY_COUNT = 1000;
    private static final int VALUE_BYTES = 200;
    private static final int BACKLOG_BYTES = 256 * 1024;

    private final long seed = Long.getLong("inlay.seed", 1);
    private final Random random = new Random(seed);

    @ParameterizedTest
    @CsvSource({"REDIS, INLAY, yes", "REDIS, INLAY, no", "INLAY, REDIS, yes", "INLAY, INLAY, yes"})
    void convergesAndResumesWheneverTheBacklogAllows(Node.Kind masterKind, Node.Kind replicaKind, String diskless) {
        System.out.println("-Dinlay.seed=" + seed);
        // Redis tries again only once a second.
        int cuts = replicaKind == Node.Kind.REDIS ? CUTS / 4 : CUTS;
        try (Node master = masterKind.start("repl-backlog-size", Integer.toString(BACKLOG_BYTES));
                Node replica = replicaKind.start();
                CuttingProxy proxy = new CuttingProxy(master.port())) {
            if (masterKind == Node.Kind.REDIS) {
                master.run("CONFIG", "SET", "repl-diskless-sync", diskless);
            }
            master.fill("key", KEY_COUNT, VALUE_BYTES);
            for (int i = 0; i < cuts; i++) {
                cutAFirstSync(proxy, replica, proxy::cutRequestsAfter, HANDSHAKE_REQUEST_BYTES);
                cutAFirstSync(proxy, replica, proxy::cutRepliesAfter, HANDSHAKE_REPLY_BYTES);
                cutAFirstSync(proxy, replica, proxy::cutRepliesAfter, KEY_COUNT * VALUE_BYTES);
                write(master, 50);
            }
            replica.follow(proxy.port());
            replica.assertCopyOf(master);

            master.run("CONFIG", "RESETSTAT");
            for (int i = 0; i < 3 * cuts; i++) {
                cutTheStream(proxy, master, replica);
            }
            assertThat(master.count("sync_full")).isZero();
            assertThat(master.count("sync_partial_ok")).isGreaterThanOrEqualTo(3L * cuts);

            proxy.refuse();
            master.awaitInfo("connected_slaves", "0");
            master.fill("beyond the backlog", 3 * BACKLOG_BYTES / VALUE_BYTES, VALUE_BYTES);
            proxy.resume();
            replica.assertCopyOf(master);
            assertThat(master.count("sync_full")).isEqualTo(1);
        }
    }

    /** The replica is then called off, so that the next cut also meets a sync from its start. */
    private void cutAFirstSync(CuttingProxy proxy, Node replica, LongConsumer cutAfter, int maxBytes) {
        int cutCount = proxy.cutCount();
        cutAfter.accept(random.nextInt(maxBytes));
        proxy.refuseAfterNextCut();
        replica.follow(proxy.port());
        Node.awaitThat("the link is cut", () -> proxy.cutCount() > cutCount);
        replica.run("REPLICAOF", "NO", "ONE");
        assertThat(replica.run("DBSIZE").asLong()).isZero();
        proxy.resume();
    }

    /** Every other time, the handshake that would resume it is cut as well. */
    private void cutTheStream(CuttingProxy proxy, Node master, Node replica) {
        int cutCount = proxy.cutCount();
        proxy.cutRepliesAfter(random.nextInt(5000));
        write(master, 100);
        Node.awaitThat("the link is cut", () -> proxy.cutCount() > cutCount);
        write(master, 20);
        replica.assertCopyOf(master);
        if (random.nextBoolean()) {
            proxy.refuse();
            replica.awaitInfo("master_link_status", "down");
            write(master, 20);
            proxy.cutRequestsAfter(random.nextInt(HANDSHAKE_REQUEST_BYTES));
            proxy.resume();
            replica.assertCopyOf(master);
        }
    }

    private void write(Node master, int count) {
        for (int i = 0; i < count; i++) {
            if (random.nextInt(10) == 0) {
                master.run("SELECT", Integer.toString(random.nextInt(3)));
            }
            master.run("MULTI");
            master.run("INCR", "counter");
            master.run("RPUSH", "log", Long.toString(random.nextLong()));
            master.run("EXEC");
        }
    }
}
