package org.dualsplit.internal.cli;

import java.util.Iterator;
import java.util.stream.Stream;
import org.dualsplit.internal.app.run.EngineProvider;
import org.dualsplit.internal.io.Format;
import org.dualsplit.internal.problem.Settings;
import org.dualsplit.internal.problem.table.BadInputException;
import picocli.CommandLine;

/** The values of an option, as users write them. */
abstract class OptionValues implements Iterable<String> {
  private final Enum<?>[] values;

  OptionValues(Enum<?>[] values) {
    this.values = values;
  }

  @Override
  public Iterator<String> iterator() {
    return Stream.of(values).map(Settings::label).iterator();
  }

  @SuppressWarnings({"unchecked", "rawtypes"})
  static void register(CommandLine line, Class type) {
    line.registerConverter(
        type,
        label -> {
          try {
            return Settings.parse(type, label);
          } catch (BadInputException e) {
            throw new CommandLine.TypeConversionException(e.getMessage());
          }
        });
  }

  static final class Methods extends OptionValues {
    Methods() {
      super(Settings.Method.values());
    }
  }

  static final class Metrics extends OptionValues {
    Metrics() {
      super(Settings.Metric.values());
    }
  }

  static final class Structures extends OptionValues {
    Structures() {
      super(Settings.Structure.values());
    }
  }

  static final class Splittings extends OptionValues {
    Splittings() {
      super(Settings.Splitting.values());
    }
  }

  static final class Crossovers extends OptionValues {
    Crossovers() {
      super(Settings.Crossover.values());
    }
  }

  static final class Curvatures extends OptionValues {
    Curvatures() {
      super(Settings.Curvature.values());
    }
  }

  static final class Spreads extends OptionValues {
    Spreads() {
      super(Settings.Spread.values());
    }
  }

  static final class Engines extends OptionValues {
    Engines() {
      super(EngineProvider.EngineKind.values());
    }
  }

  static final class Formats extends OptionValues {
    Formats() {
      super(Format.values());
    }
  }

  static final class Problems extends OptionValues {
    Problems() {
      super(GenerateCommand.GeneratorKind.values());
    }
  }
}
