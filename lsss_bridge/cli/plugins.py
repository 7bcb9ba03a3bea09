import json
from typing import Any

import click

from lsss_bridge.cli import OWN
from lsss_bridge.extension import registry
from lsss_bridge.extension.kinds import Format, Pass

_ABILITIES = {
    "read": "reads systems",
    "read_solution": "reads solutions",
    "write_system": "writes systems",
    "write_solution": "writes solutions",
}


def _details(item: Any) -> dict[str, Any]:
    if isinstance(item, Format):
        can = [ability for method, ability in _ABILITIES.items() if item.can(method)]
        can += ["has a wrapper"] if item.wrapper else []
        return {"description": item.description, "extensions": item.extensions, "can": can}
    if isinstance(item, click.Command):
        return {"description": item.get_short_help_str(100)}
    abilities: dict[str, object]
    if isinstance(item, Pass):
        abilities = {"runs by default": item.default, "runs with --thorough": item.thorough}
    else:
        abilities = {"may be chosen unasked": item.fitness, "finds ranks": item.independent}
    abilities["works beyond memory"] = item.takes_streams
    return {"description": item.description, "can": [k for k, has in abilities.items() if has]}


@click.command("plugins")
@click.option("--json", "as_json", is_flag=True, help="Print the list as JSON.")
def command(*, as_json: bool) -> None:
    """List the formats, passes, solvers and added commands, and where each comes from.

    \b
    Example:
      lsss plugins
    """
    catalogues: dict[str, registry.Catalogue[Any]] = {
        "formats": registry.formats(),
        "passes": registry.passes(),
        "solvers": registry.solvers(),
        "commands": registry.commands(OWN),
    }
    found = {
        kind: [{"name": i.name, "from": c.origins[i.name], **_details(i)} for i in c.all()]
        for kind, c in catalogues.items()
    }
    if as_json:
        click.echo(json.dumps(found))
        return
    for kind, entries in found.items():
        if entries:
            click.echo(f"{kind}:")
        for entry in entries:
            click.echo(f"  {entry['name']:<13} {entry['description']}  [{entry['from']}]")
            if details := [*entry.get("extensions", ()), *entry.get("can", ())]:
                click.echo(f"  {'':<13} {', '.join(details)}")
