"""Scripts for Singular and FORM. Each prints the milliseconds of the work alone, then its check value."""

import re

from inputs import MODULUS, grid_edges, members, pairs, skew, stream

SINGULAR = ["Singular", "-q", "--no-rc", "--ticks-per-sec=1000"]
FORM = ["form", "-q"]


def _singular(commuting, odd, setup, work, check):
    names = ",".join([*commuting, f"t(1..{odd})"])
    return f"""LIB "nctools.lib";
ring base = 0, ({names}), dp;
def algebra = superCommutative({len(commuting) + 1}, {len(commuting) + odd});
setring algebra;
{setup}
int start = timer;
{work}
print("time " + string(timer - start));
{check}
print("check " + string(((total mod {MODULUS}) + {MODULUS}) mod {MODULUS}));
quit;
"""


def _singular_digest(offset, n):
    return f"""bigint total = 0; bigint mask; intvec e; int k;
while (result != 0) {{
  e = leadexp(result); mask = 0;
  for (k = 1; k <= {n}; k++) {{ mask = mask + e[k + {offset}] * 2^(k - 1); }}
  total = total + bigint(leadcoef(result)) * (mask + 1)^2; result = result - lead(result);
}}"""


def singular_product(n):
    def element(seed):
        terms = (
            "*".join([f"({c})", *(f"t({k + 1})" for k in members(m))])
            for m, c in zip(range(2**n), stream(seed), strict=False)
        )
        return "+".join(terms)

    return _singular(
        [], n, f"poly x = {element(1)}; poly y = {element(2)};", "poly result = x * y;", _singular_digest(0, n)
    )


def _singular_exponential(n, setup, work):
    names, numbers = [f"a{i}x{j}" for i, j in pairs(n)], skew(n, 3)
    values = "".join(f"result = subst(result, a{i}x{j}, {numbers[i][j]});\n" for i, j in pairs(n))
    return _singular(names, n, setup, work, values + _singular_digest(len(names), n))


def _singular_form(some_pairs):
    return "+".join(f"a{i}x{j}*t({i + 1})*t({j + 1})" for i, j in some_pairs)


def singular_series(n):
    work = "poly term = 1; poly result = 1;\n"
    work += f"for (int j = 1; j <= {n // 2}; j++) {{ term = term * q * (1 / number(j)); result = result + term; }}"
    return _singular_exponential(n, f"poly q = {_singular_form(pairs(n))};", work)


def singular_factorised(n):
    rows = (_singular_form((i, j) for j in range(i + 1, n)) for i in reversed(range(n - 1)))
    return _singular_exponential(n, "poly result = 1;", "\n".join(f"result = result + ({row})*result;" for row in rows))


def singular_forests(L):
    def pair(v, w):
        return f"t({2 * v + 1})*t({2 * w + 2})"

    work = ["poly z = 1;"]
    for v in range(L * L):
        work.append(f"z = z + s*{pair(v, v)}*z;")
        for w in (w for start, w in grid_edges(L) if start == v):
            work.append(
                f"z = z + ({pair(v, v)} - {pair(v, w)} - {pair(w, v)} + {pair(w, w)} - s*{pair(v, v)}*{pair(w, w)})*z;"
            )
        work.append(f"z = diff(diff(z, t({2 * v + 1})), t({2 * v + 2}));")
    return _singular(["s"], 2 * L * L, "", "\n".join(work), "bigint total = bigint(leadcoef(subst(z, s, 2)));")


def form_forests(L):
    """The generators are the indices of one tensor, and the polynomial in s rides in a PolyFun."""

    def pair(v, w):
        return f"i{2 * v + 1},i{2 * w + 2}"

    lines = ["Off statistics;", "Symbol s;", "CFunction acc;", "Tensor T, P;", f"Indices i1,...,i{2 * L * L};"]
    lines += ["PolyFun acc;", "Local Z = T;", ".sort", "#reset timer"]
    for v in range(L * L):
        factors = [f"acc(s)*T({pair(v, v)},?a)"]
        for w in (w for start, w in grid_edges(L) if start == v):
            hops = f"T({pair(v, v)},?a) - T({pair(v, w)},?a) - T({pair(w, v)},?a) + T({pair(w, w)},?a)"
            factors.append(f"{hops} - acc(s)*T({pair(v, v)},{pair(w, w)},?a)")
        for factor in factors:
            lines += [".sort", f"id T(?a) = T(?a) + {factor};", "Antisymmetrize T;"]
        lines += [f"id T({pair(v, v)},?a) = P(?a);", "id T(?a) = 0;", "id P(?a) = T(?a);"]
    lines += [".sort", '#write "time `TIMER_\'"', "PolyFun;", "id T = 1;", "id acc(s?) = s;", "id s = 2;", ".sort"]
    return "\n".join([*lines, '#write "check %E", Z', ".end", ""])


def read(output):
    """Return the seconds and the check value that a script printed."""
    milliseconds, value = re.search(r"time (\d+)", output), re.search(r"check\s+([\d\s\\]+)", output)
    if not milliseconds or not value:
        raise RuntimeError(output[-500:])
    return int(milliseconds[1]) / 1000, int(re.sub(r"\D", "", value[1])) % MODULUS
