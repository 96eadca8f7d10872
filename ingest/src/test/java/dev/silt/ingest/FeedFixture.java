package dev.silt.ingest;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a feed into a database of its own. */
public abstract class FeedFixture {
    protected Feed feed;

    @BeforeEach
    final void openFeed(@TempDir Path folder) {
        feed = new Feed(folder);
    }

    @AfterEach
    final void closeFeed() {
        feed.close();
    }
}
