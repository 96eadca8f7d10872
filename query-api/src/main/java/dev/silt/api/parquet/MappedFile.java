package dev.silt.api.parquet;

import dev.hardwood.InputFile;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;

/** A file that its owner has mapped. Hardwood's own mapping needs a name, and holds the disk until a collection. */
record MappedFile(MemorySegment content) implements InputFile {
    @Override
    public void open() {}

    @Override
    public ByteBuffer readRange(long offset, int length) {
        return content.asSlice(offset, length).asByteBuffer();
    }

    @Override
    public long length() {
        return content.byteSize();
    }

    @Override
    public String name() {
        return "upload";
    }

    @Override
    public void close() {}
}
