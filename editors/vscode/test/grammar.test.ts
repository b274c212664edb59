// The TextMate grammar, under the tokenizer that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const file = "tpda.tmLanguage.json";
const grammar = new Registry({
  onigLib: loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm")).then(() => ({
    createOnigScanner,
    createOnigString,
  })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(file, "utf8"), file)),
}).loadGrammar("source.tpda");

/** The pieces of `text` whose innermost scope starts with `scope`. */
async function pieces(text: string, scope: string): Promise<string[]> {
  const found = [];
  let state = INITIAL;
  for (const line of text.split("\n")) {
    const result = (await grammar)?.tokenizeLine(line, state);
    assert.ok(result);
    state = result.ruleStack;
    for (const { startIndex, endIndex, scopes } of result.tokens) {
      if (scopes.at(-1)?.startsWith(scope)) found.push(line.slice(startIndex, endIndex));
    }
  }
  return found;
}

const END = "punctuation.definition.interval";
const cases: [text: string, scope: string, expected: string[]][] = [
  ["p -> q when x in [0, 1) do y := (1, 2], pop a in (0: ∞);", END, ["[", ")", "(", "]", "(", ")"]],
  ["p -> q when x in\n  [(N + 1), b[2]) && (n > 0);", END, ["[", ")"]],
  ["p -> q when (n in [0, 1) || m) do x := a[0];", END, ["[", ")"]],
  ["p -> q when x in [0,;\nclock y;", "storage.type", ["clock"]],
  ["process P[i in 1..N] { int n in [0, 1]; committed state s; }", "storage", ["process", "int", "committed", "state"]],
  ["sync A[i].go, B.go? for i in 1..N;", "keyword.control", ["for", "in"]],
  ["p -> q do if n { n := 0 } else { while m { m := 0 } };", "keyword.control", ["do", "if", "else", "while"]],
  ["state process, if; sync: int -> for when if < 1;", "keyword.control", ["when"]],
  ["state process, if; sync: int -> for when if < 1;", "storage", ["state"]],
  ["@allow(zeno) été: `a b` -> q do x := 0;", "entity.name", ["été", "`a b`", "q"]],
  ["clock `state // x`; /* state\nstate */ /// state", "storage", ["clock"]],
  ["assert always forall i in 1..N: P[i].max;", "keyword.control", ["always", "forall", "in"]],
  ["assert always forall i in 1..N: P[i].max;", "entity.name", []],
  [
    "assert never leads to b\n  within 5; measure min time when b;",
    "keyword.control",
    ["leads to", "within", "min", "when"],
  ],
  ["assert never deadlock && P.time < 1\nclock depth;", "support", ["deadlock"]],
  ["assert -> measure; assert: never -> max; state assert, tagged tagged t;", "storage", ["state"]],
  ["assert -> measure; assert: never -> max; state assert, a tagged t;", "keyword.control", ["tagged"]],
  ["bool busy, b[2] = false; clock bool; bool -> bool for i in 1..2;", "storage", ["bool", "clock"]],
  ["p -> q when b == true do b := false, n := [1, 8]; true -> false;", "constant.language", ["true", "false"]],
  [
    "p -> q do n := [1, 8] for i in 1..N; p -> sync for i in 1..2;",
    "keyword.control",
    ["do", "for", "in", "for", "in"],
  ],
  ["@allow(zeno) process P { } urgent sync P.a;", "storage", ["@allow(zeno)", "process", "urgent", "sync"]],
];

for (const [text, scope, expected] of cases) {
  void test(`${scope} in ${JSON.stringify(text)}`, async () => assert.deepEqual(await pieces(text, scope), expected));
}
