import click

from lsss_bridge.base.errors import UsageError, listed
from lsss_bridge.cli import options
from lsss_bridge.extension import registry


@click.command("wrapper")
@click.argument("language", shell_complete=options.completing(registry.formats))
def command(language: str) -> None:
    """Print a procedure by which a computer algebra system calls lsss.

    \b
    Example:
      lsss wrapper maxima > lsss.mac
    """
    formats = registry.formats()
    having = sorted(known.name for known in formats.all() if known.wrapper)
    if language not in having:
        hint = f"There are wrappers for {listed(having, 100)}."
        raise UsageError(f"there is no wrapper for `{language}`", hint)
    path = formats[language].wrapper
    assert path
    click.echo(path.read_bytes(), nl=False)
