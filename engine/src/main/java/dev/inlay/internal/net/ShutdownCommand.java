package dev.inlay.internal.net;

import static dev.inlay.internal.command.Command.Access.NONE;
import static dev.inlay.internal.command.Command.KeyPositions.NO_KEYS;

import dev.inlay.api.StoreException;
import dev.inlay.internal.command.Call;
import dev.inlay.internal.command.Client;
import dev.inlay.internal.command.CommandTable;
import dev.inlay.internal.command.Info;
import dev.inlay.internal.config.Settings;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.store.Busy;
import dev.inlay.memory.Slice;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Waits for replicas that lag, saves, and stops the server. The store stays open: closing that is for whoever opened it.
 * A caller in this process is answered before the wait, which needs the server's thread and the lock.
 */
final class ShutdownCommand {
    private enum Choice {
        NOSAVE,
        SAVE,
        NOW,
        FORCE,
        ABORT
    }

    private static final String FAILED = "ERR Errors trying to SHUTDOWN. Check logs.";

    private final Backend backend;
    private final Busy busy;
    private final Settings settings;
    private final Network network;
    private final Connections all;
    private final List<Client> callers = new ArrayList<>();
    private Supplier<BooleanSupplier> askReplicas = () -> () -> true;

    // Of the shutdown that is waiting.
    private Set<Choice> pendingChoices = Set.of();
    private BooleanSupplier replicasCaughtUp = () -> true;
    private long deadlineMillis;

    ShutdownCommand(Backend backend, Network network, Connections all) {
        this.backend = backend;
        this.busy = backend.home().busy();
        this.settings = backend.home().keyspace().heap().settings();
        this.network = network;
        this.all = all;
    }

    void addTo(CommandTable table) {
        table.group("server").add("shutdown", -1, NONE, NO_KEYS, "[NOSAVE | SAVE] [NOW] [FORCE] [ABORT]", this::run);
    }

    void waitFor(Supplier<BooleanSupplier> replicas) {
        askReplicas = replicas;
    }

    void addInfo(Info.Fields fields) {
        if (isPending()) {
            fields.put("shutdown_in_milliseconds", Math.max(0, deadlineMillis - all.nowMillis()));
        }
    }

    /** On each of the reactor's ticks. */
    void finishIfDue() {
        if (!isPending() || busy.isOn()) {
            return;
        }
        if (!replicasCaughtUp.getAsBoolean()) {
            if (all.nowMillis() < deadlineMillis) {
                return;
            }
            Network.warn("shutting down though a replica still lags, since shutdown-timeout has passed");
        }
        if (!finish(pendingChoices)) {
            cancel();
        }
    }

    private boolean isPending() {
        return all.pause.isForShutdown();
    }

    private void run(Call call) {
        Set<Choice> choices = choicesOf(call);
        if (choices.contains(Choice.ABORT)) {
            abort(call);
            return;
        }
        if (network.running() == null) {
            throw Errors.of("there is no server to shut down");
        }
        if (busy.isOn() && !choices.contains(Choice.NOSAVE)) {
            throw new StoreException(Busy.REFUSAL);
        }
        boolean waits = !choices.contains(Choice.NOW) && !busy.isOn() && waitsForReplicas();
        if (waits) {
            pendingChoices = choices;
        } else if (!finish(choices)) {
            cancel();
            throw new StoreException(FAILED);
        }
        if (Connection.of(call) == null) {
            call.reply.ok();
        } else if (waits) {
            block(call.client);
        }
    }

    private void abort(Call call) {
        if (!isPending()) {
            throw Errors.of("No shutdown in progress.");
        }
        cancel();
        call.reply.ok();
    }

    /** Starts the wait, unless it is under way or there is no need. */
    private boolean waitsForReplicas() {
        if (!isPending() && settings.server.shutdownTimeoutSeconds > 0) {
            replicasCaughtUp = askReplicas.get();
            deadlineMillis = all.nowMillis() + 1000L * settings.server.shutdownTimeoutSeconds;
            all.pause.forShutdown(!replicasCaughtUp.getAsBoolean());
        }
        return isPending();
    }

    private void block(Client caller) {
        callers.add(caller);
        Client.Wait wait = new Client.Wait() {
            @Override
            public void answer() {
                caller.fail(Slice.of(FAILED));
            }

            @Override
            public void cancel() {
                callers.remove(caller);
            }
        };
        caller.await(wait, 0);
    }

    private void cancel() {
        all.pause.forShutdown(false);
        all.signalPostponed();
        List.copyOf(callers).forEach(caller -> caller.unblock(null));
    }

    /** Returns false if the server stays up, since it could not save. */
    private boolean finish(Set<Choice> choices) {
        boolean savesByRule = settings.dir != null && !settings.saveRules.isEmpty();
        boolean saves = choices.contains(Choice.SAVE) || (savesByRule && !choices.contains(Choice.NOSAVE));
        if (saves && !save() && !choices.contains(Choice.FORCE)) {
            return false;
        }
        busy.kill(true);
        Reactor reactor = network.running();
        if (reactor != null) {
            reactor.shutDown();
        }
        return true;
    }

    private boolean save() {
        try {
            backend.save();
            return true;
        } catch (StoreException e) {
            Network.warn("cannot save before shutting down: " + e.getMessage());
            return false;
        }
    }

    private static Set<Choice> choicesOf(Call call) {
        Set<Choice> choices = EnumSet.noneOf(Choice.class);
        while (call.args.hasNext()) {
            choices.add(EnumSet.allOf(Choice.class).stream()
                    .filter(choice -> call.args.accept(choice.name()))
                    .findFirst()
                    .orElseThrow(Errors::syntax));
        }
        if (choices.containsAll(Set.of(Choice.SAVE, Choice.NOSAVE))
                || (choices.contains(Choice.ABORT) && choices.size() > 1)) {
            throw Errors.syntax();
        }
        return choices;
    }
}
