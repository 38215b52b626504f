# Turns the runs of a race into one summary for each contestant, and summaries into Markdown.

def median:
    map(numbers) | sort
    | if length == 0 then null else (.[(length - 1) / 2 | floor] + .[length / 2 | floor]) / 2 end;

def over($divisor): if . != null and $divisor > 0 then . / $divisor else null end;

def distinct: reduce .[] as $item ([]; if index([$item]) then . else . + [$item] end);

# A program that cannot count its events is rated in runs per second, which serves for ratios.
def rate: .seconds as $seconds | .committed // 1 | over($seconds);

def per($count; amount): .[$count] as $divisor | amount | over($divisor);

def summarise:
    . as $runs
    | map({group, name}) | distinct
    | map(. as $who
        | [$runs[] | select({group, name} == $who)] as $own
        | ($own | map(.stats))
        | $who + {
            runs: length,
            failed: any(.failed),
            cut_short: ($own | any(.cut_short)),
            counted: all(.committed),
            rate: map(rate) | median,
            spread: (map(rate) | (median as $middle | (max // 0) - (min // 0) | over($middle))),
            seconds: map(.seconds) | median,
            efficiency: map(per("processed"; .committed)) | median,
            saved: map(per("processed"; .saved_bytes)) | median,
            saving: map(per("processed"; .save_seconds)) | median,
            event: map(per("processed"; .event_seconds)) | median,
            recovery: map(per("rollbacks"; .recovery_seconds)) | median,
            cancelbacks: map(.cancelbacks) | median,
            held: map(.peak_memory) | median,
            resident: map(.peak_rss) | median});

def fixed($places):
    pow(10; $places) as $unit
    | (. * $unit | round) as $whole
    | "\($whole / $unit | floor)"
      + if $places > 0 then "." + ("\($unit + $whole % $unit)" | .[1:]) else "" end;

# About three significant digits.
def figure($factor):
    if . == null then "-"
    else . * $factor
        | fixed(if . == 0 or . >= 100 then 0 elif . >= 10 then 1 elif . >= 0.1 then 2 else 3 end)
    end;

def count: if . == null then "-" else fixed(0) end;

def percent: if . == null then "-" else (. * 100 | fixed(0)) + "%" end;

def marked(text): if .failed then "failed" else text + if .cut_short then "*" else "" end end;

def line: "| " + join(" | ") + " |";

def footnote: if any(.cut_short) then "", "\\* Interrupted, and measured as far as it got." else empty end;

def cells: {
    "runs": "\(.runs)",
    "M events/s": marked(if .counted then .rate else null end | figure(1e-6)),
    "spread": (if .runs > 1 then .spread else null end | percent),
    "seconds": marked(.seconds | figure(1)),
    "efficiency": (.efficiency | percent),
    "bytes saved per event": (.saved | figure(1)),
    "saving, ns per event": (.saving | figure(1e9)),
    "recovery, us": (.recovery | figure(1e6)),
    "cancelbacks": (.cancelbacks | count),
    "held MiB": (.held | figure(1 / 1048576)),
    "process MiB": (.resident | figure(1 / 1048576))};

# The rate as a multiple of the best in the same group whose name matches the pattern.
def ratio($all; $pattern):
    .group as $group
    | ([$all[] | select(.group == $group and (.name | test($pattern)) and (.failed | not)).rate]
       | max) as $best
    | .rate | over($best);

# A row for each contestant. $versus maps the heading of each ratio to its pattern.
def table($versus; $columns):
    . as $all
    | ["workload", "run", "runs", "M events/s", "spread"] as $first
    | ($first + ($versus | keys_unsorted) + $columns) as $headings
    | ($headings | line),
      ($headings | ["---", "---"] + (.[2:] | map("---:")) | line),
      (.[] | (cells + {workload: .group, run: .name}
              + (. as $own | $versus | map_values(. as $pattern | $own | ratio($all; $pattern) | figure(1))))
           | [.[$headings[]]] | line),
      footnote;

def table($versus): table($versus; ["efficiency", "process MiB"]);

# A row for each name and a column for each group.
def matrix(cell):
    . as $all
    | (map(.group) | distinct) as $groups
    | ([""] + $groups | line),
      (["---"] + ($groups | map("---:")) | line),
      ((map(.name) | distinct[]) as $name
       | [$name] + [$all[] | select(.name == $name) | marked(cell)] | line),
      footnote;

def ratios($pattern): . as $all | matrix(ratio($all; $pattern) | figure(1));

def rates: matrix(.rate | figure(1e-6));
