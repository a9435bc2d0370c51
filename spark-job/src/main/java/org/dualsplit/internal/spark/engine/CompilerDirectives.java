package org.dualsplit.internal.spark.engine;

import java.lang.management.ManagementFactory;
import javax.management.JMException;
import javax.management.ObjectName;

/**
 * Applies conf/compiler-directives.json in a JVM that DualSplit's own launcher started, and in no
 * other. The JVM's flag for the same would print a line into the command's output.
 */
final class CompilerDirectives {
  private CompilerDirectives() {}

  static void applyIfLauncherAsked() {
    String file = System.getProperty("dualsplit.compilerDirectives");
    if (file == null) {
      return;
    }
    try {
      ManagementFactory.getPlatformMBeanServer()
          .invoke(
              new ObjectName("com.sun.management:type=DiagnosticCommand"),
              "compilerDirectivesAdd",
              new Object[] {new String[] {'"' + file + '"'}},
              new String[] {String[].class.getName()});
    } catch (JMException | RuntimeException e) {
      // A JVM that takes no such directive is only slower.
    }
  }
}
