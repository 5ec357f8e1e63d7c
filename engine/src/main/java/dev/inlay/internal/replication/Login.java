package dev.inlay.internal.replication;

import static dev.inlay.internal.replication.Divergence.quote;

import java.io.IOException;

/**
 * How to log in to a master or a Sentinel. With an empty password there is no need.
 *
 * @param settingName of the password, for messages
 */
record Login(String user, String password, String settingName) {
    void performOn(Wire wire) throws IOException {
        if (password.isEmpty()) {
            return;
        }
        wire.send(user.isEmpty() ? new String[] {"AUTH", password} : new String[] {"AUTH", user, password});
        String reply = wire.readLine();
        if (!reply.startsWith("+")) {
            // A server that lacks AUTH repeats some of what it was sent.
            String shown =
                    reply.replaceFirst(", with args beginning with:.*", "").replace("'" + password, "'...");
            throw new IOException("it refused " + settingName + " with " + quote(shown));
        }
    }

    /** Keeps the password out of logs. */
    @Override
    public String toString() {
        return "AUTH " + user;
    }
}
