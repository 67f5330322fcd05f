// Show that a request is running. The pages work without this.
const status = document.getElementById("working");
let timer;

function start() {
  const began = Date.now();
  clearInterval(timer);
  status.textContent = "Working...";
  timer = setInterval(() => {
    status.textContent = `Working... ${Math.round((Date.now() - began) / 1000)} s`;
  }, 1000);
}

document.querySelector("form")?.addEventListener("submit", start);
document.querySelector("a.example")?.addEventListener("click", start);
addEventListener("pageshow", () => {
  clearInterval(timer);
  status.textContent = "";
});
document.querySelector("[aria-invalid]")?.focus();
