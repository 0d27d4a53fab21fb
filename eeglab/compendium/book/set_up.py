"""The first cell of a notebook on Colab or Binder. It is copied there, so it stands alone."""


def set_up(repository: str, commit: str) -> None:
    """Install the package at this commit, and whichever libraries the notebooks lack."""
    import importlib
    import re
    import subprocess
    import sys
    from importlib import metadata

    def versions() -> dict[str, str]:
        return {each.name: each.version for each in reversed(list(metadata.distributions()))}

    def install(*arguments: str) -> None:
        command = [sys.executable, "-m", "pip", "install", "--quiet", *arguments]
        run = subprocess.run(command, capture_output=True, text=True)
        if run.returncode:
            raise RuntimeError(f"pip could not install the package:\n{run.stderr}")
        importlib.invalidate_caches()

    package = "eeglab-compendium"
    at_start = globals().setdefault("_versions_at_start", versions())
    origin = package in versions() and metadata.distribution(package).read_text("direct_url.json")
    if commit not in (origin or ""):
        print("Installing. This takes a minute or two.")
        install("--no-deps", "--force-reinstall", f"git+{repository}@{commit}")

    # Colab breaks if its own kernel or widgets are replaced. The others serve only commands.
    unwanted = r"ipykernel|ipywidgets|myst-nb|nbconvert|papermill|sphinx|ziamath|.*extra =="
    needed = [each for each in metadata.requires(package) or [] if not re.match(unwanted, each)]
    install(*needed, "ipywidgets")

    # Colab imports numpy before the first cell, and the old one stays in memory.
    replaced = {name for name, now in versions().items() if at_start.get(name, now) != now}
    owners = metadata.packages_distributions() if replaced else {}
    if loaded := replaced & {owner for name in list(sys.modules) for owner in owners.get(name, [])}:
        raise RuntimeError(
            f"Installed, with a newer {', '.join(sorted(loaded))}. Now restart the kernel (in "
            "Colab: Runtime, Restart session) and run the notebook again."
        )
    print("Ready.")
