package dev.txweave.internal.rules;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BackoffTest {

    @ParameterizedTest
    @CsvSource({"1, 4", "2, 8", "3, 16", "4, 20", "2000, 20"})
    void aPauseLiesInTheUpperHalfOfABoundThatDoublesUpToTheLargest(int failedAttempts, long bound) {
        Backoff backoff = new Backoff(Duration.ofNanos(4), Duration.ofNanos(20));
        Random random = new Random(1);
        assertThat(LongStream.generate(() -> backoff.nanosAfter(failedAttempts, random))
                        .limit(2_000)
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(
                        LongStream.rangeClosed(bound / 2, bound).boxed().toList());
    }
}
