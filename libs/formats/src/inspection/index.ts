export { firstArticleCsv, type FirstArticle, type InspectedPart } from './first-article.js';
export { firstArticleHtml } from './first-article-page.js';
export { planFileSchema } from './plan-schema.js';
export { readPlan, type PlanFile } from './read-plan.js';
export { readQifResults } from './qif-results.js';
export { readTouchList, touchListText } from './touch-list.js';
export { isUntouchedDraft, planText } from './write-plan.js';
