package qbd.commands;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.analysis.Day;
import qbd.modeling.Schedule;
import qbd.output.Console;

@Command(
        description =
                "Finds the fewest servers for each interval of a day, given the queue that the one before leaves.",
        footer = {
            "  qbd staff M/M/c --schedule examples/forecast.csv --patience 3min --seek 'serviceLevel:20s>80%%'",
            "  qbd staff M/M/c --schedule examples/forecast.csv --seek 'meanWait<30s' --output results/agents.csv"
        })
final class StaffCommand extends DayCommand {
    @Option(
            names = "--seek",
            paramLabel = "FIGURE<X",
            required = true,
            order = 1,
            description =
                    "A target that every interval must meet, such as 'serviceLevel:20s>80%%' or 'abandonment<3%%'.")
    private List<String> targets = new ArrayList<>();

    StaffCommand(Console console) {
        super("staff", console);
    }

    @Override
    void execute() {
        unused("on a day", "--no-shift", "--max-levels");
        if (scheduleFile == null || !modelName().matches("[^/]+/[^/]+/([A-Za-z]|servers)\\b.*")) {
            throw new InvalidInputException(
                    "staff needs a queue with a letter for its servers, such as M/M/c, and a --schedule");
        }
        long begun = System.nanoTime();
        Schedule schedule = schedule(scheduleFile);
        if (schedule.intervals().getFirst().constants().containsKey("servers")) {
            console.warn(
                    List.of("the schedule's own servers are replaced; transient --schedule shows what they achieve"));
        }
        Day.Staffing found = Day.staff(models(), schedule, start, targets, solver());
        List<String> times = found.targets().stream()
                .map(target -> target.figure().split(":", 2))
                .filter(parts -> parts.length == 2)
                .map(parts -> parts[1])
                .toList();
        tabulate(found.day(), schedule, found.targets(), times, begun);
    }
}
