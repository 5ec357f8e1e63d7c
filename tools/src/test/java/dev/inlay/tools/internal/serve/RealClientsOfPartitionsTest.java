package dev.inlay.tools.internal.serve;

import dev.inlay.Inlay;
import dev.inlay.Server;
import dev.inlay.api.Store;
import dev.inlay.api.StoreOptions;
import org.junit.jupiter.api.AfterEach;

class RealClientsOfPartitionsTest extends RealClients {
    private final Store store = Inlay.open(StoreOptions.builder().partitions(8).build());
    private final Server server = Server.start(store, 0);

    @AfterEach
    void close() {
        store.close();
    }

    @Override
    Store store() {
        return store;
    }

    @Override
    int port() {
        return server.port();
    }
}
