package dev.txweave.jdbc.internal.sql;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AnyTextTest {

    @Test
    void whatTheFuzzerChecksHoldsForRandomRunsOfItsWords() throws IOException {
        List<String> pieces;
        try (InputStream dictionary = AnyTextTest.class.getResourceAsStream("/sql.dict")) {
            Stream<String> words = new String(dictionary.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .skip(1)
                    .map(line -> line.substring(1, line.length() - 1).translateEscapes());
            pieces = Stream.concat(words, Stream.of("\n", "\r", "\u00e9", "\ud83d"))
                    .toList();
        }
        Random random = new Random(1);
        for (int round = 0; round < 20_000; round++) {
            String sql = random.ints(random.nextInt(12), 0, pieces.size())
                    .mapToObj(pieces::get)
                    .collect(Collectors.joining());
            Fuzzing.check(round, random.nextInt(), sql);
        }
    }
}
