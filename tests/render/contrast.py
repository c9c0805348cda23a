"""The contrast ratios of WCAG 2, measured in a browser."""

_FAINT_TEXTS = """() => {
  const channels = (colour) => colour.match(/[\\d.]+/g).map(Number);
  const luminance = (colour) => [0.2126, 0.7152, 0.0722].reduce((sum, weight, k) => {
    const c = channels(colour)[k] / 255;
    return sum + weight * (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4);
  }, 0);
  const behind = (node) => {
    const { x, y, width, height } = node.getBoundingClientRect();
    const box = [...node.ownerSVGElement?.querySelectorAll("rect:not([fill=none])") ?? []].findLast((each) => {
      const { left, right, top, bottom } = each.getBoundingClientRect();
      return left < x + width / 2 && x + width / 2 < right && top < y + height / 2 && y + height / 2 < bottom;
    });
    if (box) return getComputedStyle(box).fill;
    const colour = getComputedStyle(node).backgroundColor;
    return channels(colour)[3] === 0 ? behind(node.parentElement) : colour;
  };
  return [...document.body.querySelectorAll(":not(title, option, [aria-disabled])")].filter((node) => {
    const hasText = node.value || [...node.childNodes].some((child) => child.data?.trim());
    if (!hasText || !node.checkVisibility() || node.matches("[type=checkbox], [type=range]")) return false;
    const ink = luminance(getComputedStyle(node)[node.ownerSVGElement ? "fill" : "color"]) + 0.05;
    const paper = luminance(behind(node)) + 0.05;
    return ink / paper < 4.5;
  }).map((node) => node.outerHTML.slice(0, 100));
}"""


def not_light_on_dark(page):
    """The texts that are not at least 4.5 times as light as what is behind them."""
    return page.evaluate(_FAINT_TEXTS)
