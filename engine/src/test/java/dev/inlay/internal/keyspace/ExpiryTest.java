package dev.inlay.internal.keyspace;

import static dev.inlay.testing.TestStore.buffer;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.Inlay;
import dev.inlay.api.Db;
import dev.inlay.api.Store;
import dev.inlay.testing.TestStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ExpiryTest {
    private final TestStore test = new TestStore();
    private final Db db = test.db;
    private final Counters counters = test.store.keyspace().counters();

    @AfterEach
    void close() {
        test.close();
    }

    @Test
    void aKeyLivesThroughItsLastMillisecondAndGoesOnTheNextAccess() {
        db.strings().psetex("k", 100, "v");
        test.clock.advance(100);
        assertThat(db.strings().get("k")).isEqualTo("v");
        test.clock.advance(1);
        assertThat(db.keys().keys("*")).isEmpty();
        assertThat(db.keys().randomkey()).isNull();
        assertThat(db.strings().get("k")).isNull();
        assertThat(db.dbsize()).isZero();
        assertThat(new long[] {counters.hits(), counters.misses(), counters.expiredKeys})
                .containsExactly(1, 1, 1);
    }

    @Test
    void theActiveCycleRemovesKeysInBoundedSlicesAcrossDatabases() throws Exception {
        for (int i = 0; i < 20_000; i++) {
            test.store.db(i % 2 * 7).strings().psetex("k" + i, i < 19_000 ? 10 : 5000, "v");
        }
        test.clock.advance(11);
        test.store.upkeep().doWork();
        assertThat(counters.expiredKeys).isBetween(1L, 100L);
        test.settle();
        assertThat(counters.expiredKeys).isGreaterThan(18_000);
        for (int millis = 0; millis < 100; millis++) {
            test.clock.advance(1);
            test.settle();
        }
        assertThat(counters.expiredKeys).isEqualTo(19_000);
        assertThat(test.store.keyspace().database(7).struct().averageTtlMillis())
                .isBetween(4800L, 5000L);
    }

    @Test
    void writesAloneKeepExpiredKeysFromPilingUp() {
        for (int i = 0; i < 100_000; i++) {
            test.clock.advance(1);
            db.strings().psetex("k" + i, 100, "v");
        }
        assertThat(db.dbsize()).isLessThan(5000);
    }

    @Test
    void timeStandsStillInsideAnAtomicBlock() {
        db.strings().psetex("k", 100, "v");
        test.store.atomically(() -> {
            assertThat(db.keys().exists("k")).isTrue();
            test.clock.advance(1000);
            assertThat(db.keys().pttl("k")).isEqualTo(100);
        });
        assertThat(db.keys().exists("k")).isFalse();
    }

    @Test
    void aVisitorSeesAnExpiredKeyAsGoneWithoutRemovingIt() {
        db.strings().set("stays", "v");
        db.strings().psetex("goes", 1, "v");
        test.clock.advance(2);
        assertThat(db.strings()
                        .get(buffer("stays"), value -> assertThat(db.keys().exists("goes"))
                                .isFalse()))
                .isTrue();
        assertThat(db.dbsize()).isEqualTo(2);
    }

    @Test
    @Timeout(60)
    void theStoresOwnThreadRemovesKeysThatNobodyAsksFor() throws Exception {
        try (Store store = Inlay.open()) {
            store.db(0).strings().psetex("k", 1, "v");
            while (store.db(0).dbsize() > 0) {
                Thread.sleep(5);
            }
            assertThat(store.db(0).keys().exists("k")).isFalse();
        }
    }
}
