package qbd.modeling.expressions;

import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_double;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.constant.ConstantDescs.INIT_NAME;
import static java.lang.constant.ConstantDescs.MTD_void;

import java.lang.classfile.ClassBuilder;
import java.lang.classfile.ClassFile;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.Opcode;
import java.lang.classfile.instruction.SwitchCase;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import qbd.internal.Indexed;

/** Turns expressions into a hidden class, with the same values as {@link Expression#at} to the last bit. */
final class Bytecode {
    /** A larger part gets a method of its own, which keeps every method small enough for the JIT. */
    private static final int MAX_INLINED = 24;

    private static final ClassDesc OWN = ClassDesc.of(Bytecode.class.getPackageName(), "Compiled");
    private static final ClassDesc MATH = ClassDesc.of(Math.class.getName());
    private static final ClassDesc STATE = CD_double.arrayType();
    private static final MethodTypeDesc VALUE = MethodTypeDesc.of(CD_double, STATE);
    private static final MethodTypeDesc BITS = MethodTypeDesc.of(CD_long, STATE);
    private static final MethodTypeDesc UNARY = MethodTypeDesc.of(CD_double, CD_double);
    private static final MethodTypeDesc BINARY = MethodTypeDesc.of(CD_double, CD_double, CD_double);

    /** The expressions that have methods of their own, in the order of their names. */
    private final List<Expression> called = new ArrayList<>();

    private final IdentityHashMap<Expression, String> names = new IdentityHashMap<>();

    private Bytecode() {}

    /** Empty if they pass the limits of a class. */
    static Optional<Program.Code> of(List<Expression> expressions, int conditions) {
        byte[] bytes;
        try {
            bytes = ClassFile.of().build(OWN, type -> new Bytecode().write(type, expressions, conditions));
        } catch (IllegalArgumentException _) {
            return Optional.empty();
        }
        try {
            return Optional.of((Program.Code) MethodHandles.lookup()
                    .defineHiddenClass(bytes, true)
                    .lookupClass()
                    .getConstructor()
                    .newInstance());
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("compiled expressions cannot be loaded", e);
        }
    }

    @SuppressWarnings("unused") // Called by the compiled code.
    static double remainder(double x, double y) {
        if (y == 0) {
            throw new ArithmeticException();
        }
        return x - y * Math.floor(x / y);
    }

    private void write(ClassBuilder type, List<Expression> expressions, int conditions) {
        type.withInterfaceSymbols(ClassDesc.of(Program.Code.class.getName()));
        type.withMethodBody(
                INIT_NAME,
                MTD_void,
                ClassFile.ACC_PUBLIC,
                code -> code.aload(0)
                        .invokespecial(CD_Object, INIT_NAME, MTD_void)
                        .return_());
        type.withMethodBody("at", MethodTypeDesc.of(CD_double, CD_int, STATE), ClassFile.ACC_PUBLIC, code -> {
            // The other methods have the state as their first argument.
            code.aload(2).astore(0);
            select(code, expressions.size(), index -> {
                operand(code, expressions.get(index));
                code.dreturn();
            });
        });
        int words = Math.max(1, Math.ceilDiv(conditions, Long.SIZE));
        type.withMethodBody(
                "holding",
                MethodTypeDesc.of(CD_long, CD_int, STATE),
                ClassFile.ACC_PUBLIC,
                code -> select(
                        code,
                        words,
                        word -> code.aload(2)
                                .invokestatic(OWN, "word" + word, BITS)
                                .lreturn()));
        for (int word = 0; word < words; word++) {
            List<Expression> some = expressions.subList(word * Long.SIZE, Math.min(conditions, (word + 1) * Long.SIZE));
            type.withMethodBody("word" + word, BITS, ClassFile.ACC_STATIC, code -> bits(code, some));
        }
        for (int k = 0; k < called.size(); k++) {
            Expression part = called.get(k);
            type.withMethodBody(nameOf(part), VALUE, ClassFile.ACC_STATIC, code -> {
                value(code, part);
                code.dreturn();
            });
        }
    }

    private static void select(CodeBuilder code, int count, IntConsumer body) {
        List<SwitchCase> cases = Indexed.list(count, index -> SwitchCase.of(index, code.newLabel()));
        code.iload(1).tableswitch(0, count - 1, cases.getFirst().target(), cases);
        for (SwitchCase each : cases) {
            code.labelBinding(each.target());
            body.accept(each.caseValue());
        }
    }

    private void bits(CodeBuilder code, List<Expression> conditions) {
        code.lconst_0().lstore(1);
        for (int bit = 0; bit < conditions.size(); bit++) {
            Label next = code.newLabel();
            test(code, conditions.get(bit), false, next);
            code.lload(1).loadConstant(1L << bit).lor().lstore(1).labelBinding(next);
        }
        code.lload(1).lreturn();
    }

    private String nameOf(Expression part) {
        return names.computeIfAbsent(part, _ -> {
            called.add(part);
            return "part" + called.size();
        });
    }

    private void operand(CodeBuilder code, Expression part) {
        if (part.size > MAX_INLINED) {
            code.aload(0).invokestatic(OWN, nameOf(part), VALUE);
        } else {
            value(code, part);
        }
    }

    private void value(CodeBuilder code, Expression e) {
        switch (e.op) {
            case NUMBER -> code.loadConstant(e.value);
            case VARIABLE -> code.aload(0).loadConstant((int) e.value).daload();
            case IF -> choose(code, other -> test(code, e.parts[0], false, other), e.parts[1], e.parts[2]);
            case LESS, AT_MOST, EQUAL, NOT, AND, OR ->
                choose(
                        code,
                        other -> jump(code, e, false, other),
                        Expression.truth(true, e.place()),
                        Expression.truth(false, e.place()));
            case NEGATE -> {
                code.dconst_0();
                operand(code, e.parts[0]);
                code.dsub();
            }
            default -> {
                for (Expression part : e.parts) {
                    operand(code, part);
                }
                arithmetic(code, e.op);
            }
        }
    }

    private static void arithmetic(CodeBuilder code, Expression.Op op) {
        switch (op) {
            case ADD -> code.dadd();
            case MULTIPLY -> code.dmul();
            case DIVIDE -> code.ddiv();
            case POWER -> code.invokestatic(MATH, "pow", BINARY);
            case MIN -> code.invokestatic(MATH, "min", BINARY);
            case MAX -> code.invokestatic(MATH, "max", BINARY);
            case FLOOR -> code.invokestatic(MATH, "floor", UNARY);
            case LOG -> code.invokestatic(MATH, "log", UNARY);
            case EXP -> code.invokestatic(MATH, "exp", UNARY);
            case MOD -> code.invokestatic(ClassDesc.of(Bytecode.class.getName()), "remainder", BINARY);
            default -> throw new IllegalArgumentException(op + " is only interpreted");
        }
    }

    private void choose(CodeBuilder code, Consumer<Label> unlessFirst, Expression first, Expression second) {
        Label other = code.newLabel();
        Label end = code.newLabel();
        unlessFirst.accept(other);
        operand(code, first);
        code.goto_(end).labelBinding(other);
        operand(code, second);
        code.labelBinding(end);
    }

    /** Jumps if a condition has this truth. */
    private void test(CodeBuilder code, Expression condition, boolean truth, Label target) {
        if (condition.size > MAX_INLINED) {
            jumpOnValue(code, condition, truth, target);
        } else {
            jump(code, condition, truth, target);
        }
    }

    private void jump(CodeBuilder code, Expression e, boolean truth, Label target) {
        switch (e.op) {
            case NOT -> test(code, e.parts[0], !truth, target);
            case AND, OR -> {
                boolean deciding = e.op == Expression.Op.OR;
                Label decided = deciding == truth ? target : code.newLabel();
                test(code, e.parts[0], deciding, decided);
                test(code, e.parts[1], truth, target);
                if (deciding != truth) {
                    code.labelBinding(decided);
                }
            }
            case LESS -> compare(code, e, truth ? Opcode.IFLT : Opcode.IFGE, target);
            case AT_MOST -> compare(code, e, truth ? Opcode.IFLE : Opcode.IFGT, target);
            case EQUAL -> compare(code, e, truth ? Opcode.IFEQ : Opcode.IFNE, target);
            default -> jumpOnValue(code, e, truth, target);
        }
    }

    /** NaN counts as the larger, so that all three comparisons fail for it. */
    private void compare(CodeBuilder code, Expression e, Opcode branch, Label target) {
        operand(code, e.parts[0]);
        operand(code, e.parts[1]);
        code.dcmpg().branch(branch, target);
    }

    private void jumpOnValue(CodeBuilder code, Expression e, boolean truth, Label target) {
        operand(code, e);
        code.dconst_0().dcmpg().branch(truth ? Opcode.IFNE : Opcode.IFEQ, target);
    }
}
