"""The transfer function of an RC ladder, by nodal analysis: python circuit.py [SECTIONS]

Each section is a resistor R in series and a capacitor C to ground. The input is 1 volt, and the far
end has the load RL. Only the voltage there is asked for.
"""

import sys

import lsss_bridge

sections = int(sys.argv[1]) if len(sys.argv) > 1 else 3
currents = [f"(v[{k}] - v[{k - 1}])/R + s*C*v[{k}]" for k in range(1, sections + 1)]
onward = [f"(v[{k}] - v[{k + 1}])/R" for k in range(1, sections)] + [f"v[{sections}]/RL"]
nodes = [f"{a} + {b} = 0" for a, b in zip(currents, onward, strict=True)]
system = lsss_bridge.as_system("\n".join(["v[0] = 1", *nodes]), unknowns="v[*]")

output = f"v[{sections}]"
solution = lsss_bridge.solve(system, targets=[output], certify=True)
print(output, "=", solution.domain.text(solution[output].constant))
