// The panel's HTML. The script in webview/ fills it in.

import * as vscode from "vscode";

export function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const asset = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="stylesheet" href="${asset("panel.css")}">
  <title>Graph</title>
</head>
<body>
  <section id="picture" aria-label="Graph">
    <div id="looks" role="toolbar" aria-label="View">
      <button id="states" class="switch" title="The state graph (V)">States</button>
      <button id="sequence" class="switch" title="The run as a sequence chart (V)">Sequence</button>
      <button id="unfold" class="switch" title="Draw each of several identical instances (U)" hidden>Unfold</button>
      ${button("smaller", "Zoom out (-)", "M3 8h10")}
      ${button("fit", "Fit (F). A double click zooms to one process.", "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10")}
      ${button("larger", "Zoom in (+)", "M3 8h10M8 3v10")}
    </div>
    <p id="note" role="status" hidden></p>
    <div id="graph"></div>
  </section>
  <section id="verdict" hidden>
    <span id="verdict-text" role="status"></span>
    <button id="check">Check</button>
    <button id="simulate" title="Play the model (S)">Simulate</button>
  </section>
  <section id="stepper" aria-label="The run" hidden>
    <div id="sash" role="separator"></div>
    <select id="loop" class="of-finding" aria-label="Finding"></select>
    <p id="explanation" class="of-finding"></p>
    <ul id="details" class="of-finding"></ul>
    <div id="controls" role="toolbar" aria-label="Steps">
      <select id="history" class="of-simulator" aria-label="The steps so far"></select>
      ${button("first", "Start (Home)", "M3.5 3v10M12 3L6.5 8l5.5 5")}
      ${button("back", "Back (Left)", "M10.5 3L5 8l5.5 5")}
      ${button("play", "Play or pause (Space)", "M4.5 3l8 5l-8 5z", "M5.5 3v10M10.5 3v10")}
      ${button("forward", "Forward (Right)", "M5.5 3L11 8l-5.5 5")}
      ${button("last", "End (End)", "M12.5 3v10M4 3l5.5 5L4 13")}
      <span id="position"></span>
      <button id="branch" class="of-finding secondary" title="Play the model from this step (S)">Simulate from here</button>
      <span class="of-simulator">${button("leave", "Leave the simulator (S)", "M4 4l8 8M12 4l-8 8")}</span>
    </div>
    <div id="run">
      <p id="step" aria-live="polite"></p>
      <svg id="axis" class="of-finding" role="img" aria-label="The times of the steps"></svg>
      <div id="configuration">
        <div id="values"></div>
        <div id="stack"></div>
      </div>
    </div>
    <div id="simulator" class="of-simulator">
      <p id="starts"></p>
      <div id="pace">
        <label for="delay">Delay</label>
        <input id="delay" placeholder="earliest" autocomplete="off" title="The delay before the next step, such as 2, 5/8 or 0.25">
        <button id="wait" class="secondary" title="Let time pass (W)"></button>
        <button id="walk" class="secondary" title="Take ten random steps (R). Space walks one step at a time.">Random</button>
        <span id="allowance"></span>
      </div>
      <p id="message" role="alert"></p>
      <div id="choices">
        <span id="keys">Click one, or use Up, Down and Enter</span>
        <h2 id="possible"></h2>
        <ul id="options" role="listbox" tabindex="0" aria-labelledby="possible"></ul>
        <h2 id="impossible">Not possible</h2>
        <ul id="blocked" aria-labelledby="impossible"></ul>
      </div>
    </div>
  </section>
  <script src="${asset("panel.js")}"></script>
</body>
</html>`;
}

function button(id: string, name: string, ...icons: string[]): string {
  const paths = icons.map((icon) => `<path d="${icon}"/>`).join("");
  return `<button id="${id}" class="icon" title="${name}" aria-label="${name}"><svg viewBox="0 0 16 16">${paths}</svg></button>`;
}
