package dev.silt.server.client;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/** Passes UTF-8 on to a terminal, with every control character but line feeds and tabs spelled out. */
public final class HarmlessOutput extends OutputStream {
    /** The first byte of U+0080 to U+009F, which terminals obey as they do an escape. */
    private static final int LEAD = 0xC2;

    private final OutputStream terminal;
    private final ByteArrayOutputStream shown = new ByteArrayOutputStream();
    private boolean afterLead;

    public HarmlessOutput(OutputStream terminal) {
        this.terminal = terminal;
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] data, int offset, int length) throws IOException {
        shown.reset();
        for (int at = offset; at < offset + length; at++) {
            int next = data[at] & 0xFF;
            if (Character.isISOControl(next) && next != '\n' && next != '\t' && (next < 0x80 || afterLead)) {
                shown.writeBytes(("\\x" + HexFormat.of().toHexDigits(data[at])).getBytes(StandardCharsets.US_ASCII));
            } else if (next != LEAD) {
                if (afterLead) {
                    shown.write(LEAD);
                }
                shown.write(next);
            }
            afterLead = next == LEAD;
        }
        shown.writeTo(terminal);
    }

    @Override
    public void flush() throws IOException {
        terminal.flush();
    }
}
