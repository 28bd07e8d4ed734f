package qbd.modeling.expressions;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import qbd.InvalidInputException;
import qbd.modeling.expressions.Expression.Op;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

class ProgramTest {
    private static final Place PLACE = new Place(new Source("here", ""), 1, 1);
    private final SplittableRandom random = new SplittableRandom(1);

    private Op oneOf(Op... ops) {
        return ops[random.nextInt(ops.length)];
    }

    private Expression number(int depth) {
        return switch (depth == 0 ? random.nextInt(2) : 2 + random.nextInt(4)) {
            case 0 -> Expression.number(random.nextInt(-2, 4), PLACE);
            case 1 -> Expression.variable(random.nextInt(3), false, PLACE);
            case 2 -> Expression.of(oneOf(Op.NEGATE, Op.FLOOR, Op.LOG, Op.EXP), PLACE, number(depth - 1));
            case 3 -> Expression.of(Op.IF, PLACE, condition(depth - 1), number(depth - 1), number(depth - 1));
            case 4 -> Expression.of(Op.MOD, PLACE, number(depth - 1), Expression.number(3, PLACE));
            default ->
                Expression.of(
                        oneOf(Op.ADD, Op.MULTIPLY, Op.DIVIDE, Op.POWER, Op.MIN, Op.MAX),
                        PLACE,
                        number(depth - 1),
                        number(depth - 1));
        };
    }

    private Expression condition(int depth) {
        return switch (depth == 0 ? 0 : random.nextInt(4)) {
            case 0 -> Expression.of(oneOf(Op.LESS, Op.AT_MOST, Op.EQUAL), PLACE, number(depth), number(0));
            case 1 -> Expression.of(Op.NOT, PLACE, condition(depth - 1));
            default -> Expression.of(oneOf(Op.AND, Op.OR), PLACE, condition(depth - 1), condition(depth - 1));
        };
    }

    @Test
    void compiledCodeGivesWhatTheInterpreterDoesToTheLastBit() {
        List<Expression> all = Stream.concat(
                        IntStream.range(0, 150).mapToObj(k -> condition(k % 6)),
                        IntStream.range(0, 150).mapToObj(k -> number(k % 6)))
                .toList();
        Program.Code code = Bytecode.of(all, 150).orElseThrow();
        for (int trial = 0; trial < 100; trial++) {
            double[] state = random.ints(3, -2, 4).asDoubleStream().toArray();
            for (int k = 0; k < all.size(); k++) {
                assertEquals(all.get(k).at(state), code.at(k, state));
                assertTrue(k >= 150 || all.get(k).holds(state) == ((code.holding(k / 64, state) >> k & 1) == 1));
            }
        }
    }

    @Test
    void aFaultInCompiledCodeKeepsItsPlace() {
        Expression x = Expression.variable(0, false, PLACE);
        Program program = Program.of(Expression.of(Op.MOD, PLACE, Expression.number(7, PLACE), x));
        program.compile();
        assertEquals(3, program.at(0, new double[] {4}));
        String said = assertThrows(InvalidInputException.class, () -> program.at(0, new double[1]))
                .getMessage();
        assertTrue(said.startsWith("here:1:1"), said);
    }
}
