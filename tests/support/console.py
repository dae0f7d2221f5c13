"""The console in a browser, driven as a person would drive it."""

from pathlib import Path

from playwright.sync_api import expect

# Only keeps a broken test from hanging.
_MILLISECONDS = 60_000
expect.set_options(timeout=_MILLISECONDS)
_DROP = """(zone, [name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


class Console:
    def __init__(self, page, url):
        self.page = page
        self.report = page.frame_locator("iframe")
        self.alert = page.get_by_role("alert")
        # What the browser logged or threw, and any request that left the service.
        self.errors = []
        page.set_default_timeout(_MILLISECONDS)
        page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        page.on("pageerror", lambda error: self.errors.append(error.stack))
        own = (url, f"blob:{url}", "data:")
        page.on("request", lambda sent: sent.url.startswith(own) or self.errors.append(sent.url))
        page.goto(url)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def follow(self, name):
        self.page.get_by_role("link", name=name, exact=True).first.click()

    def unfold(self, title):
        self.page.locator("summary", has_text=title).first.click()

    def field(self, path):
        return self.page.locator(f'[name="{path}"]')

    def choose(self, model, operation):
        for value in (model, operation):
            self.page.locator(f'label:has([value="{value}"])').click()

    def give_file(self, name, text):
        file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
        self.page.locator(".drop [type=file]").set_input_files(file)

    def drop_file(self, name, text):
        self.page.locator(".drop").evaluate(_DROP, [name, text])

    def run(self):
        """Sends the request, waits for its report, and gives the job's status."""
        self.press("Run")
        return self.wait_for_report()

    def wait_for_report(self):
        self.page.get_by_role("button", name="Print").or_(self.alert).first.wait_for()
        assert self.alert.all_inner_texts() == []
        return self.page.locator(".heading .badge").inner_text()

    def download(self, label):
        with self.page.expect_download() as saving:
            self.page.get_by_label("Download").select_option(label=label)
        return Path(saving.value.path()).read_bytes()

    def curl(self):
        return self.page.locator(".curl").text_content()

    def take_refusal(self, status):
        """Chromium logs each refusal as an error. This one was meant."""
        [line] = self.errors
        assert f"status of {status}" in line
        self.errors.clear()
