package org.dualsplit.internal.io.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Headless Chromium. Tests that need it skip where there is none, unless -Dbrowser.required. */
record Browser(Path program, Path folder) {
  /** Pages run no script, so a frame round the page looks into it. */
  private static final String PROBE =
      """
      <!DOCTYPE html><meta charset="utf-8"><body style="margin:0"><script>
      function look(frame) {
        const page = frame.contentDocument;
        const all = selector => [...page.querySelectorAll(selector)];
        const box = element => element.getBoundingClientRect();
        const outside = (a, b) =>
            a.left < b.left - 1 || a.right > b.right + 1 || a.top < b.top - 1 || a.bottom > b.bottom + 1;
        const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
        const seen = {
          text: page.body.innerText,
          tags: [...new Set(all('*').map(element => element.localName))],
          headings: all('h2').map(heading => heading.textContent),
          rows: all('tr').map(row => [...row.cells].map(cell => cell.textContent)),
          curves: all('polyline').map(line => [...line.points].map(point => point.y)),
          strokes: all('polyline').map(line => {
            const style = frame.contentWindow.getComputedStyle(line);
            return style.stroke + style.strokeDasharray;
          }),
          misplaced: all('svg text, polyline, rect')
              .filter(part => outside(box(part), box(part.ownerSVGElement))).map(part => part.outerHTML),
          crowded: all('svg text + text')
              .filter(text => overlap(box(text), box(text.previousSibling))).map(text => text.textContent),
          scrollsSideways: page.documentElement.scrollWidth > frame.clientWidth
        };
        document.body.dataset.seen = encodeURIComponent(JSON.stringify(seen));
      }
      </script><iframe src="page.html" onload="look(this)" style="border:0;width:%spx;height:3000px"></iframe>
      """;

  /**
   * What a page shows.
   *
   * @param curves each line's distances from the top of its chart
   * @param misplaced the parts of charts that lie outside them
   * @param crowded the labels that overlap the one before
   */
  record Seen(
      String text,
      List<String> tags,
      List<String> headings,
      List<List<String>> rows,
      List<List<Double>> curves,
      List<String> strokes,
      List<String> misplaced,
      List<String> crowded,
      boolean scrollsSideways) {}

  static Browser find(Path folder) {
    Optional<Path> program =
        Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
            .flatMap(
                place -> Stream.of("chromium", "google-chrome").map(name -> Path.of(place, name)))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(
        program.isPresent() || Boolean.getBoolean("browser.required"), "Chromium is not installed");
    return new Browser(program.orElseThrow(), folder);
  }

  /** Opens a page, and leaves a picture of it in target/screenshots. */
  Seen open(String name, String html, int width) throws IOException, InterruptedException {
    Files.writeString(folder.resolve("page.html"), html);
    Path probe = Files.writeString(folder.resolve("probe.html"), PROBE.formatted(width));
    Path picture =
        Files.createDirectories(Path.of("target", "screenshots"))
            .resolve(name + ".png")
            .toAbsolutePath();
    List<String> command =
        new ArrayList<>(
            List.of(
                program.toString(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--allow-file-access-from-files",
                "--hide-scrollbars",
                "--user-data-dir=" + Files.createTempDirectory(folder, "profile"),
                "--window-size=" + width + ",3000",
                "--screenshot=" + picture,
                "--dump-dom",
                probe.toUri().toString()));
    if (System.getProperty("user.name").equals("root")) {
      command.add(1, "--no-sandbox");
    }
    Path dom = folder.resolve("dom");
    Path log = folder.resolve("log");
    Process browser =
        new ProcessBuilder(command)
            .redirectOutput(dom.toFile())
            .redirectError(log.toFile())
            .start();
    try {
      assertThat(browser.waitFor(2, TimeUnit.MINUTES)).isTrue();
    } finally {
      browser.destroyForcibly();
    }
    String[] parts = Files.readString(dom).split("data-seen=\"", 2);
    assertThat(parts).as(Files.readString(log)).hasSize(2);
    String json =
        URLDecoder.decode(parts[1].substring(0, parts[1].indexOf('"')), StandardCharsets.UTF_8);
    return new ObjectMapper().readValue(json, Seen.class);
  }
}
