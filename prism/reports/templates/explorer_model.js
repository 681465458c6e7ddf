// The explorer's arithmetic, which is that of a scenario with `linear = true`. It knows nothing of the page.
const linearModel = (data) => {
  "use strict";
  const count = data.quarters.length;
  const rate = data.variables.findIndex((variable) => variable.name === data.rate);
  const policy = data.shocks.findIndex((shock) => shock.name === data.policyShock);
  const PASSES = 30;
  const zeros = () => new Array(count).fill(0);

  // Responses add up in the model's units. Each reporting unit is linear or exponential in those, so a
  // shift of every path moves the mean by these same formulas.
  const units = {
    level: { moved: (base, by) => base + by, shift: (base, to) => to - base },
    log_level: { moved: (base, by) => base * Math.exp(by / 100), shift: (base, to) => 100 * Math.log(to / base) },
    growth: {
      moved: (base, by) => (100 + base) * Math.exp(by / 25) - 100,
      shift: (base, to) => 25 * Math.log((100 + to) / (100 + base)),
    },
  };

  // `sizes` holds each shock's path, in standard deviations, and `responses` one variable's to each shock.
  function effect(sizes, responses, t) {
    let sum = 0;
    responses.forEach((response, s) => {
      for (let start = 0; start <= t; start++) sum += sizes[s][start] * response[t - start];
    });
    return sum;
  }

  const responsesOf = (v) => data.shocks.map((shock) => shock.responses[v]);
  const driverAt = ({ mean, inPoints }, change, t) => (inPoints ? mean[t] + change : mean[t] * (1 + change / 100));

  // A hold is a variable's responses, the shock that moves it, and its wanted shift in some quarters.
  function driverHold(driver, change, duration) {
    const quarters = [...driver.mean.keys()].slice(data.first, data.first + duration);
    const shift = (t) => units[driver.transform].shift(driver.mean[t], driverAt(driver, change, t));
    return { responses: driver.responses, shock: driver.shock, wanted: new Map(quarters.map((t) => [t, shift(t)])) };
  }

  // The rate's distance from the baseline runs straight from pin to pin.
  function rateHold(pins) {
    const { transform, mean } = data.variables[rate];
    const wanted = new Map();
    let [from, before] = [data.first - 1, 0];
    for (const [to, value] of [...pins].sort((a, b) => a[0] - b[0])) {
      const after = units[transform].shift(mean[to], value);
      for (let t = from + 1; t <= to; t++) wanted.set(t, before + ((after - before) * (t - from)) / (to - from));
      [from, before] = [to, after];
    }
    return { responses: responsesOf(rate), shock: policy, wanted };
  }

  // One surprise a quarter for each hold. Each moves the others a little, so they are found in turn.
  function meet(sizes, holds) {
    for (let t = data.first; t < count; t++) {
      const live = holds.filter(({ wanted }) => wanted.has(t));
      for (let pass = 0; pass < (live.length > 1 ? PASSES : 1); pass++) {
        for (const { responses, shock, wanted } of live) {
          sizes[shock][t] += (wanted.get(t) - effect(sizes, responses, t)) / responses[shock][0];
        }
      }
      for (const { shock } of live) sizes[shock][t] = Number(sizes[shock][t].toFixed(6)); // as the file will have it
    }
  }

  function byYear(variable, shifts) {
    return data.years.map((year, y) => {
      const end = data.quarters.indexOf(`${year}Q4`);
      const overYear = shifts.slice(Math.max(end - 3, 0), end + 1).reduce((a, b) => a + b) / 4;
      const shift = variable.transform === "growth" ? overYear : shifts[end];
      return units[variable.transform].moved(variable.annual[y], shift);
    });
  }

  // `sliders` has a change for each driver or, without drivers, a size for each shock.
  // `pins` maps a quarter's number to the rate wanted then.
  function answer({ sliders, duration, pins }) {
    const stated = (s) => (data.drivers.length ? 0 : sliders[s]);
    const sizes = data.shocks.map((_, s) => zeros().fill(stated(s), data.first, data.first + duration));
    const holds = data.drivers.flatMap((driver, d) => (sliders[d] ? [driverHold(driver, sliders[d], duration)] : []));
    meet(sizes, pins.size ? [...holds, rateHold(pins)] : holds);
    const asked = data.drivers.flatMap(({ name, inPoints }, d) => {
      const value = `baseline${sliders[d] > 0 ? "+" : ""}${sliders[d]}${inPoints ? "" : "%"}`;
      const last = data.quarters[Math.min(data.first + duration, count) - 1];
      return sliders[d] ? [`${name}=${value}@${data.quarters[data.first]}:${last}`] : [];
    });
    const paths = data.variables.map((variable, v) => {
      const shifts = zeros().map((_, t) => effect(sizes, responsesOf(v), t));
      const quarterly = shifts.map((by, t) => units[variable.transform].moved(variable.mean[t], by));
      return { quarterly, annual: byYear(variable, shifts) };
    });
    return { sizes, paths, asked };
  }

  function toml({ sizes, asked }) {
    const lines = [
      `# Run it with: prism scenario FILE${data.run === "unstored" ? "" : ` --run ${data.run}`}`,
      'name = "Explorer scenario"',
      "# As in the explorer, the mean responses are added to the baseline, and the lower bound does no more than",
      "# it does there. Delete the next line to simulate the scenario with the bound.",
      "linear = true",
      ...asked.map((hold) => `# The shocks below give: --hold ${hold}`),
    ];
    data.shocks.forEach((shock, s) => {
      const last = sizes[s].findLastIndex((size) => size !== 0);
      if (last < 0) return;
      lines.push(
        "",
        `[[shock]]  # ${shock.label}`,
        `name = ${JSON.stringify(shock.name)}`,
        `size = [${sizes[s].slice(data.first, last + 1).join(", ")}]`,
        `at = "${data.quarters[data.first]}:${data.quarters[last]}"`,
      );
    });
    return `${lines.join("\n")}\n`;
  }

  return { rate, answer, toml, driverAt };
};
