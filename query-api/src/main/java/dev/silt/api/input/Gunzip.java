package dev.silt.api.input;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.Limits;
import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;

/** Decompresses gzip, and refuses a stream that grows far more than real data does. */
final class Gunzip extends GZIPInputStream {
    private static final int BUFFER_BYTES = 64 << 10;

    private long packedBytes;
    private long unpackedBytes;

    Gunzip(InputStream packed) throws IOException {
        super(packed, BUFFER_BYTES);
    }

    @Override
    protected void fill() throws IOException {
        super.fill();
        packedBytes += len;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        int count = super.read(target, offset, length);
        unpackedBytes += Math.max(0, count);
        if (unpackedBytes > Limits.DECOMPRESSED_BYTES && unpackedBytes / Limits.COMPRESSION_RATIO > packedBytes) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the file grows to over %d times its compressed size: send it decompressed"
                            .formatted(Limits.COMPRESSION_RATIO));
        }
        return count;
    }
}
