package dev.inlay.tools.internal.serve;

import dev.inlay.api.Store;
import dev.inlay.testing.InlayServer;
import org.junit.jupiter.api.AfterEach;

class RealClientsTest extends RealClients {
    private final InlayServer server = InlayServer.start();

    @AfterEach
    void close() {
        server.close();
    }

    @Override
    Store store() {
        return server.store;
    }

    @Override
    int port() {
        return server.port();
    }
}
