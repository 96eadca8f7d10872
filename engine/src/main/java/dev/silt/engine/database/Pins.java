package dev.silt.engine.database;

import dev.silt.engine.io.DiskSpace;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The open views. Each keeps the files of its moment, so those that keep superseded ones for too long are ended. */
final class Pins {
    /** While the disk is full, a view lasts this share of its usual lifetime. */
    private static final int FULL_DISK_DIVISOR = 60;

    private final Set<Pin> open = ConcurrentHashMap.newKeySet();
    private final Timeline timeline;
    private final DiskSpace space;
    private final Duration lifetime;

    Pins(Timeline timeline, DiskSpace space, Duration lifetime) {
        this.timeline = timeline;
        this.space = space;
        this.lifetime = lifetime;
    }

    /** Takes over a pin on the version's files. */
    Pin grant(Version version, boolean timed) {
        Pin pin = new Pin(open, version.epoch(), timed);
        open.add(pin);
        return pin;
    }

    Duration oldestAge() {
        return open.stream().map(Pin::age).max(Comparator.naturalOrder()).orElse(Duration.ZERO);
    }

    void revokeOverdue() {
        for (Pin pin : open) {
            Duration age = pin.age();
            if (age.compareTo(lifetime.dividedBy(FULL_DISK_DIVISOR)) < 0) {
                continue;
            }
            if (pin.isTimed() && age.compareTo(lifetime) >= 0) {
                revokeIfBehind(pin, "it has kept superseded files, and was open for " + age.toSeconds() + " s");
            } else if (space.isShort()) {
                revokeIfBehind(pin, "it kept superseded files on a full disk");
            }
        }
    }

    private void revokeIfBehind(Pin pin, String reason) {
        FileEpoch current = timeline.head().epoch();
        if (pin.epoch() != current
                && !new HashSet<>(current.files()).containsAll(pin.epoch().files())) {
            timeline.locked(() -> {
                pin.revoke(reason);
                return pin;
            });
        }
    }
}
