// Starts grecs-lsp for grecs files. Every feature but highlighting comes from that server.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const setting = "grecs.serverPath";

let client: LanguageClient | undefined;

// Restarts run one after another, so that two of them cannot leave two servers.
let restarts: Promise<void> = Promise.resolve();

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(setting)) {
        restart();
      }
    }),
  );
  restart();
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  await running?.dispose();
}

function restart(): void {
  restarts = restarts.then(deactivate).then(start).catch(console.error);
}

async function start(): Promise<void> {
  const command = vscode.workspace.getConfiguration().get(setting, "grecs-lsp");
  try {
    await promisify(execFile)(command, ["--version"], { timeout: 10_000 });
  } catch (error) {
    void explainFailure(command, error);
    return;
  }
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "grecs" }));
  client = new LanguageClient("grecs", "grecs", { command }, { documentSelector });
  await client.start();
}

async function explainFailure(command: string, error: unknown): Promise<void> {
  const isMissing = error instanceof Error && "code" in error && error.code === "ENOENT";
  const problem = isMissing ? `${command} was not found` : `${command} does not run (${String(error)})`;
  const [retry, configure] = ["Try Again", "Set Path"];
  const choice = await vscode.window.showErrorMessage(
    `${problem}, so grecs files are only highlighted. Install the grecs-go package, or run "go install ./cmd/grecs-lsp" ` +
      `in the source of grecs for Go. If the program is not in PATH, set ${setting}.`,
    retry,
    configure,
  );
  if (choice === retry) {
    restart();
  } else if (choice === configure) {
    await vscode.commands.executeCommand("workbench.action.openSettings", setting);
  }
}
