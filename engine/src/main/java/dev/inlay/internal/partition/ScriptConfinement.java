package dev.inlay.internal.partition;

import dev.inlay.internal.command.Command;
import dev.inlay.internal.operation.Errors;
import dev.inlay.internal.script.Scripting;
import dev.inlay.internal.text.Slices;
import java.util.Set;
import org.agrona.concurrent.UnsafeBuffer;

/** Holds a script to the slot of the keys that it declared, since any other key may belong to another partition. */
record ScriptConfinement(Set<String> wholeStoreCommands) implements Scripting.Confinement {
    /** Without a key, these would see or reach only the script's own partition. */
    private static final Set<String> ABOUT_ALL = Set.of("pubsub", "spublish", "memory", "slowlog", "latency");

    @Override
    public void check(Slices declaredKeys, Command command, Slices words) {
        int slot = new KeySlots().of(command, words);
        boolean needsAll = ABOUT_ALL.contains(command.family())
                || (command.access() != Command.Access.NONE && !Request.takesKeys(command));
        if (wholeStoreCommands.contains(command.name()) || (slot == Request.NO_SLOT && needsAll)) {
            throw Errors.of("'" + command.name() + "' is not available to scripts in a partitioned store");
        }
        if (slot != Request.NO_SLOT
                && (declaredKeys.count() == 0
                        || slot != Slots.of(new UnsafeBuffer(declaredKeys.get(0).toBytes())))) {
            throw Errors.of("in a partitioned store a script may use only keys in the slot of those that it declares;"
                    + " pass them as keys, with one {tag}");
        }
    }
}
