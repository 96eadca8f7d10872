package dev.silt.trino.client;

import java.io.InputStream;
import java.net.http.HttpResponse.BodySubscriber;
import java.net.http.HttpResponse.BodySubscribers;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;

/**
 * A body that simply ends where its connection broke, for content with an end marker of its own. The JDK's stream would
 * drop the bytes that it still holds, in which Silt says why it failed.
 */
final class WholePrefix implements BodySubscriber<InputStream> {
    private final BodySubscriber<InputStream> stream = BodySubscribers.ofInputStream();

    @Override
    public CompletionStage<InputStream> getBody() {
        return stream.getBody();
    }

    @Override
    public void onSubscribe(Flow.Subscription subscription) {
        stream.onSubscribe(subscription);
    }

    @Override
    public void onNext(List<ByteBuffer> buffers) {
        stream.onNext(buffers);
    }

    @Override
    public void onError(Throwable failure) {
        stream.onComplete();
    }

    @Override
    public void onComplete() {
        stream.onComplete();
    }
}
