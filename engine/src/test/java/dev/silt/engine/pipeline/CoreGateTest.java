package dev.silt.engine.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** One core, and a clock that moves only when the test says. */
@Timeout(60)
class CoreGateTest {
    private final AtomicLong clock = new AtomicLong();
    private final CoreGate gate = new CoreGate(1, clock::get);
    private final ExecutorService threads = Executors.newCachedThreadPool();

    @AfterEach
    void stop() {
        threads.shutdownNow();
    }

    @Test
    void aShortQueryNeverWaitsAndAStalledOneLosesItsCore() throws Exception {
        CoreGate.Turn stalled = longQuery(new Cancellation());
        CoreGate.Turn next = longQuery(new Cancellation());
        stalled.check();
        Future<?> waiting = queue(next);
        gate.enter(new Cancellation()).check();
        assertThat(waiting).isNotDone();
        clock.addAndGet(CoreGate.LEASE_NANOS);
        waiting.get();
    }

    @Test
    void aQueryThatWaitsForTheDiskHandsItsCoreOverAtOnce() throws Exception {
        CoreGate.Turn reading = longQuery(new Cancellation());
        CoreGate.Turn next = longQuery(new Cancellation());
        reading.check();
        Future<?> waiting = queue(next);

        reading.standAside();

        waiting.get();
        assertThat(gate.waitingQueries()).isZero();
    }

    @Test
    void theLeastServedGoesFirstButNotForever() throws Exception {
        CoreGate.Turn heavy = longQuery(new Cancellation());
        List<CoreGate.Turn> light =
                Stream.generate(() -> longQuery(new Cancellation())).limit(3).toList();
        heavy.check();
        clock.addAndGet(CoreGate.LEASE_NANOS);
        light.get(0).check();
        Future<?> heavyWait = queue(heavy);
        Future<?> secondWait = queue(light.get(1));
        Future<?> thirdWait = queue(light.get(2));
        light.get(0).leave();
        secondWait.get();
        assertThat(heavyWait).isNotDone();
        light.get(1).leave();
        heavyWait.get();
        assertThat(thirdWait).isNotDone();
    }

    @Test
    void aWaitingQueryCanBeCancelled() {
        Cancellation token = new Cancellation();
        CoreGate.Turn cancelled = longQuery(token);
        longQuery(new Cancellation()).check();
        Future<?> waiting = queue(cancelled);
        token.cancel("enough");
        assertThatThrownBy(waiting::get).hasMessageContaining("enough");
        cancelled.leave();
        assertThat(gate.waitingQueries()).isZero();
    }

    private CoreGate.Turn longQuery(Cancellation cancellation) {
        CoreGate.Turn turn = gate.enter(cancellation);
        clock.addAndGet(CoreGate.FREE_NANOS);
        return turn;
    }

    private Future<?> queue(CoreGate.Turn turn) {
        int before = gate.waitingQueries();
        Future<?> checked = threads.submit(turn::check);
        while (gate.waitingQueries() == before) {
            LockSupport.parkNanos(100_000);
        }
        return checked;
    }
}
