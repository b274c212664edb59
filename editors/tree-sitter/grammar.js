// The `.tpda` language, as docs/language.md describes it. After a change, run `UPDATE_EXPECT=1 ./test`.

/** Names only in backticks. */
const RESERVED = "const clock symbol initial urgent state invariant when do push pop in inf".split(" ");

/** The contextual keywords that fit somewhere that a name fits too. Tree-sitter tells the others from names itself. */
const CONTEXTUAL = [
  "int bool process sync committed assert measure if then else while for tagged",
  "always never possible eventually leads within forall exists",
].flatMap((line) => line.split(" "));

/**
 * The other spellings of signs. Trees and queries have only the ASCII one.
 * @type {Record<string, string[]>}
 */
const PASTED = {
  in: ["∈", "∊"],
  inf: ["∞"],
  "-": ["−", "–"],
  "*": ["×", "⋅"],
  "<=": ["≤", "⩽", "≦"],
  ">=": ["≥", "⩾", "≧"],
  "!=": ["≠"],
  "&&": ["∧"],
  "||": ["∨"],
  "!": ["¬"],
  "->": ["→", "⟶"],
  ":=": ["≔"],
};

const SPACE = "[ \\t-\\r\\x1A\\x85\\xA0\\u1680\\u2000-\\u200B\\u2028\\u2029\\u202F\\u205F\\u2060\\u3000\\uFEFF]";

const BINDING = { or: 1, and: 2, comparison: 3, sum: 4, product: 5, sign: 6 };

/** @typedef {GrammarSymbols<string>} Symbols */

/** @param {string[]} signs */
function sign(...signs) {
  return choice(...signs.flatMap((ascii) => [ascii, ...(PASTED[ascii] ?? []).map((other) => alias(other, ascii))]));
}

/** @param {RuleOrLiteral} element */
function list(element) {
  return seq(element, repeat(seq(",", element)));
}

/** @param {RuleOrLiteral} inside */
function brackets(inside) {
  return seq("[", inside, "]");
}

/**
 * The rules of expressions. They exist twice, since only queries may have members and quantifiers.
 * @param {"" | "query_"} prefix starts the names of the rules, but not those of their nodes
 * @param {($: Symbols) => Rule[]} operands the further operands
 * @returns {RuleBuilders<string, never>}
 */
function expressions(prefix, operands) {
  /** @type {($: Symbols, name: string) => Rule} */
  const node = ($, name) => (prefix ? alias($[prefix + name], $[name]) : $[name]);
  /** @type {($: Symbols) => Rule} */
  const any = ($) => $[`_${prefix}expression`];
  /** @type {($: Symbols) => Rule} */
  const term = ($) => $[`_${prefix}term`];
  /** @type {(binding: number, operand: Rule, ...signs: string[]) => Rule} */
  const binary = (binding, operand, ...signs) =>
    prec.left(binding, seq(field("left", operand), field("operator", sign(...signs)), field("right", operand)));

  return {
    [`_${prefix}expression`]: ($) => choice(term($), ...["comparison", "logical"].map((name) => node($, name))),
    // Comparisons do not chain, so their operands are these.
    [`_${prefix}term`]: ($) =>
      choice(
        $.number,
        ...["variable", "parenthesized", "unary", "arithmetic", "conditional"].map((name) => node($, name)),
        ...operands($),
      ),
    [`${prefix}variable`]: ($) => seq(field("name", $._name), optional(brackets(field("index", any($))))),
    [`${prefix}parenthesized`]: ($) => seq("(", any($), ")"),
    [`${prefix}unary`]: ($) => prec(BINDING.sign, seq(field("operator", sign("-", "!")), field("operand", term($)))),
    [`${prefix}arithmetic`]: ($) =>
      choice(binary(BINDING.product, term($), "*", "/", "%"), binary(BINDING.sum, term($), "+", "-")),
    [`${prefix}comparison`]: ($) =>
      choice(
        binary(BINDING.comparison, term($), "<", "<=", "==", "!=", ">=", ">"),
        prec(
          BINDING.comparison,
          seq(field("left", term($)), field("operator", sign("in")), field("right", node($, "interval"))),
        ),
      ),
    [`${prefix}logical`]: ($) => choice(binary(BINDING.and, any($), "&&"), binary(BINDING.or, any($), "||")),
    [`${prefix}conditional`]: ($) =>
      seq("if", field("test", any($)), "then", field("then", any($)), "else", field("else", any($))),
    [`${prefix}interval`]: ($) =>
      seq(
        choice("[", "("),
        field("low", any($)),
        choice(",", ":"),
        choice(seq(field("high", any($)), choice("]", ")")), seq(field("high", sign("inf")), ")")),
      ),
    [`${prefix}parameter`]: ($) =>
      seq(field("name", $._name), sign("in"), field("first", any($)), "..", field("last", any($))),
  };
}

export default grammar({
  name: "tpda",
  word: ($) => $.name,
  reserved: { global: () => RESERVED },
  extras: ($) => [new RustRegex(SPACE), $.comment, $.doc_comment],

  conflicts: ($) => [
    // `if - 1` and `never - 1` may subtract from a constant, and `forall leads` may start `leads to`.
    [$._name, $.conditional],
    [$._name, $.query_conditional],
    [$._name, $.quantifier],
    [$._name, $.assertion],
    // `P[j in (1)..N]` or `P[j in (1, 2)]`.
    [$.variable, $.parameter],
  ],

  rules: {
    source_file: ($) => repeat(choice($._declaration, $.process)),

    // What may stand where is left to the server, which can say why.
    _declaration: ($) =>
      choice($.constant, $.clocks, $.symbols, $.integers, $.booleans, $.states, $.rule, $.sync, $.assertion, $.measure),

    constant: ($) => seq("const", field("name", $._name), "=", field("value", $._expression), ";"),
    clocks: ($) => seq("clock", list($.variable), ";"),
    symbols: ($) => seq("symbol", list(field("name", $._name)), ";"),
    integers: ($) => seq("int", list($.variable), sign("in"), field("range", $.interval), optional($._initial), ";"),
    booleans: ($) => seq("bool", list($.variable), optional($._initial), ";"),
    _initial: ($) => seq("=", field("value", $._expression)),

    states: ($) =>
      seq(
        optional("initial"),
        optional(choice("urgent", "committed")),
        "state",
        list(field("name", $._name)),
        optional(seq("invariant", field("invariant", $._expression))),
        optional(seq("tagged", list(field("tag", $._name)))),
        ";",
      ),

    rule: ($) =>
      seq(
        optional($.attribute),
        optional(seq(field("label", $._name), ":")),
        field("source", $._name),
        sign("->"),
        field("target", $._name),
        optional(seq("when", field("guard", $._expression))),
        optional(seq("do", $._actions)),
        optional($._for),
        ";",
      ),
    attribute: () => seq("@", "allow", "(", "zeno", ")"),
    _for: ($) => seq("for", list($.parameter)),

    _actions: ($) => list(choice($.assignment, $.push, $.pop, $.branch, $.loop)),
    assignment: ($) => seq(field("target", $.variable), sign(":="), field("value", choice($._expression, $.interval))),
    push: ($) => seq("push", field("symbol", $._name), optional($._age)),
    pop: ($) => seq("pop", field("symbol", $._name), optional($._age)),
    _age: ($) => seq(sign("in"), field("age", $.interval)),
    branch: ($) =>
      seq(
        "if",
        field("test", $._expression),
        field("then", $.block),
        optional(seq("else", field("else", choice($.block, $.branch)))),
      ),
    loop: ($) => seq("while", field("test", $._expression), field("body", $.block)),
    block: ($) => seq("{", optional($._actions), "}"),

    process: ($) =>
      seq(
        optional($.attribute),
        "process",
        field("name", $._name),
        optional(brackets(list($.parameter))),
        field("body", $.body),
      ),
    body: ($) => seq("{", repeat($._declaration), "}"),

    sync: ($) => seq(optional("urgent"), "sync", list($.part), optional($._for), ";"),
    part: ($) =>
      seq(
        field("process", $._name),
        optional(brackets(list(field("argument", choice($.parameter, $._expression))))),
        ".",
        field("label", $._name),
        optional("?"),
      ),

    assertion: ($) => {
      const condition = field("condition", $._query_expression);
      const holds = seq(choice("always", "never", "possible", "eventually"), condition);
      const within = seq("within", field("within", $._query_expression));
      const leadsTo = seq(field("premise", $._query_expression), "leads", "to", condition, optional(within));
      return seq("assert", choice(holds, leadsTo), ";");
    },
    measure: ($) =>
      seq(
        "measure",
        choice("max", "min"),
        field("quantity", $._query_expression),
        optional(seq("when", field("condition", $._query_expression))),
        ";",
      ),
    member: ($) =>
      seq(
        field("process", $._name),
        optional(brackets(list(field("argument", $._query_expression)))),
        ".",
        field("member", alias($.query_variable, $.variable)),
      ),
    quantifier: ($) =>
      seq(
        choice("forall", "exists"),
        list(alias($.query_parameter, $.parameter)),
        ":",
        field("condition", $._query_expression),
      ),

    ...expressions("", () => []),
    ...expressions("query_", ($) => [$.member, $.quantifier]),

    _name: ($) => choice($.name, alias(/`[^`\r\n]+`/, $.name), ...CONTEXTUAL.map((word) => alias(word, $.name))),
    name: () => /[\p{XID_Start}_][\p{XID_Continue}₀-₉]*/u,
    number: () => /[0-9]+(_[0-9]+)*/,
    comment: () => token(choice(/\/\/(([^/\r\n]|\/\/)[^\r\n]*)?/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
    doc_comment: () => /\/\/\/([^/\r\n][^\r\n]*)?/,
  },
});
