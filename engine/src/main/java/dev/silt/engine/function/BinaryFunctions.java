package dev.silt.engine.function;

import static dev.silt.engine.type.DataType.BIGINT;
import static dev.silt.engine.type.DataType.INTEGER;
import static dev.silt.engine.type.DataType.VARBINARY;
import static dev.silt.engine.type.DataType.VARCHAR;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.kernel.Kernel;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.RowFunction;
import dev.silt.engine.kernel.RowKernels;
import dev.silt.engine.kernel.ScalarFunction;
import dev.silt.engine.text.Utf8;
import dev.silt.engine.type.DataType;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;

/** Digests, encodings and UUIDs. */
final class BinaryFunctions {
    private static final int BASE64_LINE = 76;

    private BinaryFunctions() {}

    static void register(FunctionLibrary library) {
        library.addKernel("md5", List.of(VARCHAR), VARCHAR, digest("MD5"));
        library.addKernel("md5", List.of(VARBINARY), VARCHAR, digest("MD5"));
        library.addKernel("sha256", List.of(VARBINARY), VARBINARY, digest("SHA-256"));
        library.addKernel("sha512", List.of(VARBINARY), VARBINARY, digest("SHA-512"));
        library.add("encode", List.of(VARBINARY, VARCHAR), VARCHAR, BinaryFunctions::encode);
        library.add("decode", List.of(VARCHAR, VARCHAR), VARBINARY, BinaryFunctions::decode);
        library.add("convert_to", List.of(VARCHAR, VARCHAR), VARBINARY, BinaryFunctions::convert);
        library.add("convert_from", List.of(VARBINARY, VARCHAR), VARCHAR, BinaryFunctions::convert);
        library.add(
                "to_hex", List.of(INTEGER), VARCHAR, row -> row.setString(Integer.toHexString((int) row.getLong(0))));
        library.add("to_hex", List.of(BIGINT), VARCHAR, row -> row.setString(Long.toHexString(row.getLong(0))));
        library.add(
                "gen_random_uuid",
                List.of(),
                DataType.UUID,
                BinaryFunctions::randomUuid,
                ScalarFunction.Trait.VOLATILE);
    }

    private static Kernel.Factory digest(String algorithm) {
        return (types, resultType, context) -> {
            MessageDigest digest;
            try {
                digest = MessageDigest.getInstance(algorithm);
            } catch (NoSuchAlgorithmException missing) {
                throw new SiltException(ErrorCode.UNSUPPORTED, "this Java runtime has no " + algorithm, missing);
            }
            RowFunction body = row -> {
                digest.update(row.data(0), row.start(0), row.length(0));
                byte[] hash = digest.digest();
                if (resultType.equals(VARCHAR)) {
                    row.setString(HexFormat.of().formatHex(hash));
                } else {
                    row.setBytes(hash, 0, hash.length);
                }
            };
            return RowKernels.create(body, types, resultType, context);
        };
    }

    private static void encode(Row row) {
        boolean hex = row.parsed(1, Boolean.class, BinaryFunctions::isHex);
        row.checkSize(hex ? 2L * row.length(0) : 4L * row.length(0) / 3);
        byte[] bytes = Arrays.copyOfRange(row.data(0), row.start(0), row.end(0));
        row.setString(
                hex
                        ? HexFormat.of().formatHex(bytes)
                        : Base64.getMimeEncoder(BASE64_LINE, new byte[] {'\n'}).encodeToString(bytes));
    }

    private static void decode(Row row) {
        boolean hex = row.parsed(1, Boolean.class, BinaryFunctions::isHex);
        String text = row.getString(0).replace("\n", "").replace("\r", "").replace(" ", "");
        try {
            byte[] bytes =
                    hex ? HexFormat.of().parseHex(text) : Base64.getDecoder().decode(text);
            row.setBytes(bytes, 0, bytes.length);
        } catch (IllegalArgumentException malformed) {
            throw FunctionLibrary.invalid("the text is not valid " + row.getString(1));
        }
    }

    private static boolean isHex(String format) {
        if (!format.equalsIgnoreCase("hex") && !format.equalsIgnoreCase("base64")) {
            throw FunctionLibrary.invalid("unknown encoding \"" + format + "\"; use hex or base64");
        }
        return format.equalsIgnoreCase("hex");
    }

    private static void convert(Row row) {
        if (!row.parsed(1, Boolean.class, name -> name.replace("-", "").equalsIgnoreCase("utf8"))) {
            throw FunctionLibrary.invalid("unknown encoding \"" + row.getString(1) + "\"; use UTF8");
        }
        if (!Utf8.isValid(row.data(0), row.start(0), row.length(0))) {
            throw FunctionLibrary.invalid("the bytes are not valid UTF-8");
        }
        row.setFrom(0);
    }

    private static void randomUuid(Row row) {
        UUID uuid = UUID.randomUUID();
        row.setWords(uuid.getMostSignificantBits() ^ Long.MIN_VALUE, uuid.getLeastSignificantBits());
    }
}
