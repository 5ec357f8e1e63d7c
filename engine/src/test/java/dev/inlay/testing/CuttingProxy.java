package dev.inlay.testing;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.agrona.CloseHelper;

/** Relays connections to a server on 127.0.0.1, and cuts or stalls them at an exact byte. The bytes of a connection that opens with INFO, as a replica's second does, are not counted. */
public final class CuttingProxy implements AutoCloseable {
    private static final long NEVER = Long.MAX_VALUE;
    private static final byte[] INFO = "*2\r\n$4\r\nINFO".getBytes(StandardCharsets.US_ASCII);

    private final int serverPort;
    private final ServerSocket listener;
    private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
    private final AtomicLong repliesLeft = new AtomicLong(NEVER);
    private final AtomicLong requestsLeft = new AtomicLong(NEVER);
    private final AtomicInteger cutCount = new AtomicInteger();
    private volatile boolean stalls;
    private volatile boolean refuses;
    private volatile boolean refusesAfterCut;

    public CuttingProxy(int serverPort) {
        this.serverPort = serverPort;
        try {
            listener = new ServerSocket(0, 16, InetAddress.getLoopbackAddress());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        spawn(this::accept);
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** How many of the cuts that were asked for after some bytes have come about. */
    public int cutCount() {
        return cutCount.get();
    }

    /** Once, when this many more bytes have passed from the server. */
    public void cutRepliesAfter(long bytes) {
        repliesLeft.set(bytes);
    }

    /** Once, when this many more bytes have passed to the server. */
    public void cutRequestsAfter(long bytes) {
        requestsLeft.set(bytes);
    }

    /** Reads no more from the server once this many more bytes have passed, until {@link #resume}. */
    public void stallRepliesAfter(long bytes) {
        stalls = true;
        repliesLeft.set(bytes);
    }

    /** Cuts every connection, and each new one until {@link #resume}. */
    public void refuse() {
        refuses = true;
        cutAll();
    }

    /** Until {@link #resume}. */
    public void refuseAfterNextCut() {
        refusesAfterCut = true;
    }

    public void resume() {
        repliesLeft.set(NEVER);
        stalls = false;
        refusesAfterCut = false;
        refuses = false;
    }

    @Override
    public void close() {
        CloseHelper.quietClose(listener);
        refuse();
    }

    private void cutAll() {
        for (Socket socket; (socket = sockets.poll()) != null; ) {
            CloseHelper.quietClose(socket);
        }
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                join(listener.accept());
            } catch (IOException e) {
                cutAll();
            }
        }
    }

    private void join(Socket client) throws IOException {
        sockets.add(client);
        if (refuses) {
            throw new IOException("refused");
        }
        Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort);
        sockets.add(server);
        client.setTcpNoDelay(true);
        server.setTcpNoDelay(true);
        spawn(() -> {
            byte[] opening = readOpening(client);
            boolean isExempt = Arrays.equals(opening, INFO);
            spawn(() -> relay(server, client, new byte[0], isExempt ? new AtomicLong(NEVER) : repliesLeft));
            relay(client, server, opening, isExempt ? new AtomicLong(NEVER) : requestsLeft);
        });
    }

    private static byte[] readOpening(Socket client) {
        try {
            return client.getInputStream().readNBytes(INFO.length);
        } catch (IOException gone) {
            return new byte[0];
        }
    }

    private void relay(Socket from, Socket to, byte[] opening, AtomicLong left) {
        byte[] bytes = new byte[64 * 1024];
        try (from;
                to) {
            InputStream in = new SequenceInputStream(new ByteArrayInputStream(opening), from.getInputStream());
            for (int count; (count = in.read(bytes)) > 0; ) {
                for (int done = 0; done < count; ) {
                    int wanted = count - done;
                    int part = (int) Math.min(wanted, left.getAndUpdate(n -> n == NEVER ? n : Math.max(0, n - wanted)));
                    to.getOutputStream().write(bytes, done, part);
                    done += part;
                    while (stalls && left.get() == 0 && !to.isClosed()) {
                        LockSupport.parkNanos(1_000_000);
                    }
                    if (!stalls && left.compareAndSet(0, NEVER)) {
                        refuses = refusesAfterCut;
                        cutCount.incrementAndGet();
                        return;
                    }
                }
            }
        } catch (IOException eitherEndIsGone) {
            // Closing both passes that on.
        }
    }

    private static void spawn(Runnable work) {
        Thread thread = new Thread(work, "cutting-proxy");
        thread.setDaemon(true);
        thread.start();
    }
}
