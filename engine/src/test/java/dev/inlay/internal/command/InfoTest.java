package dev.inlay.internal.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.api.Stats;
import dev.inlay.api.StoreException;
import dev.inlay.internal.store.Subsystem;
import dev.inlay.testing.RedisServer;
import dev.inlay.testing.RespClient;
import dev.inlay.testing.TestStore;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class InfoTest {
    private final TestStore test = new TestStore("maxmemory", "1536mb");

    @AfterEach
    void close() {
        test.close();
    }

    @Test
    void statsAndInfoCountTheSameThings() {
        test.call("SET", "kept", "1", "EX", "100");
        test.call("SET", "brief", "1", "PX", "5");
        test.call("GET", "kept");
        test.clock.advance(10);
        test.call("MGET", "brief", "absent");

        Stats stats = test.store.stats();
        assertThat(List.of(stats.hits(), stats.misses(), stats.expiredKeys(), stats.keys(), stats.expiringKeys()))
                .containsExactly(1L, 2L, 1L, 1L, 1L);
        assertThat(stats.usedBytes()).isEqualTo(test.usedBytes()).isLessThan(stats.reservedBytes());
        assertThat(info().lines())
                .contains("keyspace_hits:1", "keyspace_misses:2", "expired_keys:1", "db0:keys=1,expires=1,avg_ttl=0")
                .contains("used_memory:" + stats.usedBytes(), "maxmemory_human:1.50G");

        test.call("CONFIG", "RESETSTAT");
        assertThat(test.store.stats().misses()).isZero();
    }

    @Test
    void theAverageTtlIsWhatTheExpiryCycleSampled() {
        test.call("SET", "a", "1", "EX", "100");
        test.call("SET", "b", "1", "EX", "300");
        test.settle();
        assertThat(info("keyspace").lines()).contains("db0:keys=2,expires=2,avg_ttl=200000");

        test.call("MSET", "a", "1", "b", "1");
        assertThat(info("keyspace").lines()).contains("db0:keys=2,expires=0,avg_ttl=0");
    }

    @Test
    void dirtyCountsFromTheLastSave() {
        test.call("MSET", "a", "1", "b", "2");
        long atSnapshot = test.store.keyspace().writePath().changeCount();
        test.call("SET", "c", "3");
        assertThat(test.store.stats().unsavedChanges()).isEqualTo(3);

        test.store.keyspace().writePath().markSaved(atSnapshot);
        assertThat(info("persistence").lines()).contains("rdb_changes_since_last_save:1");
    }

    @Test
    void sectionsAndFieldsHaveTheNamesThatRedisUses() {
        try (RedisServer server = RedisServer.start();
                RespClient redis = server.connect()) {
            List<String> ours = names(info("server", "memory", "stats", "keyspace", "cluster"));
            assertThat(names(redis.call("INFO").text()))
                    .containsAll(ours.stream()
                            .filter(name -> !List.of("server_name", "inlay_version", "java_version")
                                    .contains(name))
                            .toList());
            assertThat(test.call("INFO", "KEYSPACE", "nothing", "cluster"))
                    .isEqualTo(redis.call("INFO", "KEYSPACE", "nothing", "cluster"));
            assertThat(test.call("INFO", "nothing")).isEqualTo(redis.call("INFO", "nothing"));
        }
    }

    @Test
    void aSubsystemAddsFieldsButCannotForgeLines() {
        test.store.add(new Subsystem() {
            @Override
            public void addInfo(Info info) {
                info.section(Info.Section.COMMANDSTATS).put("note", "one\r\ntwo:2");
            }
        });
        assertThat(info()).doesNotContain("note");
        assertThat(info("all").lines()).contains("# Commandstats", "note:one  two:2");
    }

    @Test
    void timeIsThatOfTheStoresClock() {
        test.clock.update(1_700_000_000_123L);
        assertThat(test.db.call("TIME").asList()).map(part -> part.asString()).containsExactly("1700000000", "123000");
    }

    @Test
    void settingsAreReadAndChangedByName() {
        test.store.configSet("hash-max-listpack-value", "1kb");
        assertThat(test.store.configGet("HASH-max-ziplist-value")).isEqualTo("1024");
        assertThatThrownBy(() -> test.store.configGet("hash-*")).isInstanceOf(StoreException.class);
        assertThatThrownBy(() -> test.store.configSet("dict-hash", "siphash")).hasMessageContaining("immutable");
    }

    private String info(String... sections) {
        return test.db.call(("INFO " + String.join(" ", sections)).split(" ")).asString();
    }

    private static List<String> names(String info) {
        return info.lines().map(line -> line.replaceFirst(":.*", "")).toList();
    }
}
