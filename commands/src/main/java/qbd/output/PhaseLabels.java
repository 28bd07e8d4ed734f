package qbd.output;

import java.util.List;
import java.util.stream.IntStream;
import qbd.modeling.description.Description;

/** Shows phases by the numbers and names that the model's source has for them. */
public record PhaseLabels(Description description) {

    /** For each of the phases that a level has: its name, or else its number from 1. */
    public List<Object> of(long level, int count) {
        List<String> names = description.phases().names();
        return IntStream.range(0, count)
                .map(phase -> description.phases().number(level, phase))
                .<Object>mapToObj(number -> names.isEmpty() ? number + 1 : names.get(number))
                .toList();
    }
}
