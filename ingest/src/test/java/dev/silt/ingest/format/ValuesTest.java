package dev.silt.ingest.format;

import static dev.silt.ingest.Feed.event;
import static dev.silt.ingest.Feed.withSchema;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.ingest.FeedFixture;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValuesTest extends FeedFixture {
    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            bytes; org.apache.kafka.connect.data.Decimal; 'scale':'2','connect.decimal.precision':'12'; '/wY='; DECIMAL(12,2); -2.50
            bytes; org.apache.kafka.connect.data.Decimal; 'scale':'2','connect.decimal.precision':'12'; 19.99; DECIMAL(12,2); 19.99
            bytes; org.apache.kafka.connect.data.Decimal; 'scale':'-2','connect.decimal.precision':'3'; 'AIA='; DECIMAL(5,0); 12800
            bytes; org.apache.kafka.connect.data.Decimal; 'scale':'0'; 'AP//////////'; DECIMAL(38,0); 18446744073709551615
            struct; io.debezium.data.VariableScaleDecimal; ; {'scale':4,'value':'erg='}; DECIMAL(38,18); 3.141600000000000000
            int32; io.debezium.time.Date; ; 20000; DATE; 2024-10-04
            int32; org.apache.kafka.connect.data.Date; ; -1; DATE; 1969-12-31
            int64; io.debezium.time.Timestamp; ; 1500; TIMESTAMP; 1970-01-01T00:00:01.5
            int64; io.debezium.time.MicroTimestamp; ; 1500; TIMESTAMP; 1970-01-01T00:00:00.0015
            int64; io.debezium.time.NanoTimestamp; ; -1; TIMESTAMP; 1969-12-31T23:59:59.999999
            int64; io.debezium.time.NanoTimestamp; ; 1700000000123456700; TIMESTAMP; 2023-11-14T22:13:20.123456
            int64; io.debezium.time.MicroTimestamp; ; 9223372036825200000; TIMESTAMP; infinity
            int64; io.debezium.time.Timestamp; ; -9223372036832400000; TIMESTAMP; -infinity
            string; io.debezium.time.ZonedTimestamp; ; '2025-02-03T04:05:06.7+01:00'; TIMESTAMPTZ; 2025-02-03T03:05:06.7Z
            string; io.debezium.time.IsoDate; ; '2025-02-03Z'; DATE; 2025-02-03
            string; io.debezium.time.ZonedTime; ; '04:05:06.7Z'; TIME; 04:05:06.7
            string; io.debezium.time.IsoTime; ; '04:05:06.789Z'; TIME; 04:05:06.789
            string; io.debezium.time.IsoTimestamp; ; '2025-02-03T04:05:06.789Z'; TIMESTAMP; 2025-02-03T04:05:06.789
            int32; org.apache.kafka.connect.data.Time; ; 3600001; TIME; 01:00:00.001
            int64; org.apache.kafka.connect.data.Timestamp; ; 86400001; TIMESTAMP; 1970-01-02T00:00:00.001
            int64; io.debezium.time.MicroTime; ; 3600000001; TIME; 01:00:00.000001
            int32; io.debezium.time.Time; ; 1500; TIME; 00:00:01.5
            int64; io.debezium.time.NanoTime; ; 86399999999900; TIME; 23:59:59.999999
            int64; io.debezium.time.MicroDuration; ; 90000000; BIGINT; 90000000
            string; io.debezium.time.Interval; ; 'P0Y1M5DT2H0M3.5S'; VARCHAR; P0Y1M5DT2H0M3.5S
            int32; io.debezium.time.Year; ; 2023; INTEGER; 2023
            bytes; io.debezium.data.Bits; 'length':'12'; 'BQI='; VARCHAR; 001000000101
            string; io.debezium.data.EnumSet; 'allowed':'a,b'; 'a,b'; VARCHAR; a,b
            string; io.debezium.data.Json; ; '[1, 2]'; JSON; [1, 2]
            bytes; ; ; 'AP-A'; VARBINARY; AP+A
            double; ; ; 'NaN'; DOUBLE; NaN
            float; ; ; 0.1; REAL; 0.1
            int8; ; ; -128; SMALLINT; -128
            map; ; ; {'a':'b'}; JSON; {"a":"b"}
            """)
    void mirrorsLogicalTypes(
            String type, String name, String parameters, String value, String column, String expected) {
        String field = "{'field':'v','type':'%s','name':'%s','parameters':{%s}}"
                .formatted(type, name, parameters == null ? "" : parameters);
        feed.source("debezium").send(withSchema(field, event("c", null, "{'v':" + value + "}")));
        assertThat(feed.reasons()).isEmpty();
        assertThat(feed.columns()).containsExactly("v " + column);
        assertThat(feed.rows()).containsExactly(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            INTEGER; ' 42 '; ; 42
            INTEGER; 4.0; ; 4
            BOOLEAN; 'TRUE'; ; true
            BOOLEAN; 0; ; false
            DOUBLE; '1e3'; ; 1000
            VARCHAR; 1.50; ; 1.50
            VARCHAR(2); 'éé'; ; éé
            DECIMAL(6,2); '12.5'; ; 12.50
            DECIMAL(6,2); 'B88='; ; 19.99
            DECIMAL(6,2); '1234'; decimal_encoding=text; 1234.00
            DECIMAL(9,2); '1234'; decimal_encoding=base64; -26588.24
            DATE; '2024/03/05'; ; 2024-03-05
            DATE; '20240305'; ; 2024-03-05
            DATE; '5 March 2024'; ; 2024-03-05
            DATE; 'Mar 5, 2024'; ; 2024-03-05
            DATE; '25.03.2024'; ; 2024-03-25
            DATE; '3/25/2024'; ; 2024-03-25
            DATE; '01/02/2024'; date_order=dmy; 2024-02-01
            TIMESTAMP; '01/02/2024 3:04 PM'; date_order=mdy; 2024-01-02T15:04:00
            TIMESTAMPTZ; 'Tue, 05 Mar 2024 10:00:00 GMT'; ; 2024-03-05T10:00:00Z
            TIMESTAMP; 86400000; ; 1970-01-01T00:01:26.4
            TIMESTAMP(3); 86400000; ; 1970-01-02T00:00:00
            TIMESTAMP(7); 86400000; ; 1970-01-01T00:00:00.0864
            TIMESTAMP; 1700000000.25; timestamp_unit=seconds; 2023-11-14T22:13:20.25
            VARBINARY; '00ff80'; binary_encoding=hex; AP+A
            JSON; {'a': [1]}; ; {"a": [1]}
            JSON; '12'; ; "12"
            """)
    void readsValuesAsPeopleWriteThem(String type, String value, String option, String expected) {
        feed.table("", "v " + type).source("json", option == null ? new String[0] : option.split("=", 2));
        feed.send("\uFEFF { 'V' : " + value + " }\r\n");
        assertThat(feed.reasons()).isEmpty();
        assertThat(feed.rows()).containsExactly(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            INTEGER; 2147483648; range
            SMALLINT; -32769; range
            INTEGER; 1.5; digits
            INTEGER; ''; INTEGER
            BOOLEAN; 2; BOOLEAN
            VARCHAR(2); 'abc'; too long
            DECIMAL(6,2); 1.234; digits
            DECIMAL(6,2); '1234'; decimal_encoding
            DECIMAL(9,2); 'none'; decimal_encoding
            DECIMAL(3,2); 'B88='; DOUBLE or VARCHAR
            DATE; '01/02/2024'; date_order
            DATE; 20240305; days
            DATE; '2024-03-05T10:00:00'; time of day
            TIME; 86400000001; midnight
            TIMESTAMP(3); 1700000000000000000; timestamp_unit
            UUID; 'abc'; UUID
            VARBINARY; '*'; base64
            """)
    void refusesWhatDoesNotFitAndNamesTheColumn(String type, String value, String cause) {
        feed.table("", "amount " + type).source("json").send("{'amount':" + value + "}");
        assertThat(feed.rows()).isEmpty();
        assertThat(feed.reasons()).singleElement().asString().contains("column \"amount\"", cause);
    }

    @Test
    void readsBase64DecimalsAsBigIntegerDoes() {
        feed.table("", "v DECIMAL(38,3)").source("debezium", "decimal_encoding", "base64");
        Random random = new Random(1);
        List<String> expected = new ArrayList<>();
        for (int i = 0; i < 3000; i++) {
            BigInteger magnitude = new BigInteger(random.nextInt(126), random);
            BigInteger unscaled = random.nextBoolean() ? magnitude : magnitude.negate();
            feed.send(event("c", null, "{'v':'" + Base64.getEncoder().encodeToString(unscaled.toByteArray()) + "'}"));
            expected.add(new BigDecimal(unscaled, 3).toPlainString());
        }
        assertThat(feed.rows()).isEqualTo(expected);
    }

    @Test
    void spellsOutLogicalTypesInsideArrays() {
        String fields = """
                {'field':'prices','type':'array','items':{'type':'bytes','name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2'}}},
                {'field':'days','type':'array','items':{'type':'int32','name':'io.debezium.time.Date'}}""";
        feed.source("debezium").send(withSchema(fields, event("c", null, "{'prices':['B88=',null],'days':[1]}")));
        assertThat(feed.rows()).containsExactly("[19.99,null]|[\"1970-01-02\"]");
    }

    @Test
    void keepsMysqlsLongTimesAsText() {
        feed.table("", "v VARCHAR").source("debezium");
        feed.send(withSchema(
                "{'field':'v','type':'int64','name':'io.debezium.time.MicroTime'}",
                event("c", null, "{'v':-360000000000}")));
        assertThat(feed.rows()).containsExactly("-100:00:00");
    }
}
