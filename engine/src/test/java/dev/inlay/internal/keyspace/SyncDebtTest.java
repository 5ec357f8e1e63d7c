package dev.inlay.internal.keyspace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inlay.api.StoreException;
import dev.inlay.internal.config.Settings;
import dev.inlay.memory.Slice;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SyncDebtTest {
    private final Keyspace keyspace = new Keyspace(new Settings(), System::currentTimeMillis);
    private boolean diskFails;
    private int syncCount;

    @BeforeEach
    void attachDisk() {
        keyspace.journal().attach(new Journal.Sink() {
            @Override
            public void append(Slice respPart) {}

            @Override
            public void commit() {}

            @Override
            public Journal.OwedSync leaveGroup() {
                return () -> {
                    syncCount++;
                    if (diskFails) {
                        throw new StoreException("MISCONF the disk is full");
                    }
                };
            }
        });
    }

    @AfterEach
    void close() {
        keyspace.close();
    }

    @Test
    void aWriterWhoseSyncFailedInAnotherThreadFailsToo() {
        SyncDebt debt = keyspace.syncDebt();
        long slowWriter = debt.leaveGroup();
        long quickWriter = debt.leaveGroup();
        diskFails = true;

        assertThatThrownBy(() -> debt.pay(quickWriter)).hasMessageStartingWith("MISCONF");
        assertThatThrownBy(() -> debt.pay(slowWriter)).hasMessageStartingWith("MISCONF");

        diskFails = false;
        debt.pay(0);
        debt.pay(debt.leaveGroup());
        assertThat(syncCount).isEqualTo(2);
    }
}
