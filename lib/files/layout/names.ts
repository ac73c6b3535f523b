// Names that tell what a column or a row is for.
import { isNumber } from '../text/numbers.js';

export const labelName = /^(?:labels?|class|target|class[ _.]?(?:label|name|id)|label[ _.]?id)$/i;
/** For a column that holds a measurement to be predicted. */
export const targetName = /^(?:y|label|target|outcome|response)$/i;
/** For a column that has several labels in a cell. */
export const labelListName =
  /^(?:labels|label[ _.]?(?:ids|names|list)|classes|targets|tags|categories|topics|genres)$/i;
export const likelyLabelName =
  /^(?:y|group|category|type|subtype|diagnosis|outcome|response|species|condition|status|phenotype|tissue)$/i;
/** Those of the likely names that any category may have. */
export const categoryName = /^(?:group|category|type|subtype|condition|status|tissue)$/i;
export const idName =
  /^(?:id|id_ref|.*[ _.-]id|(?:sample|patient|subject|row)id|unnamed: \d+|__index_level_0__)$/i;
/** Such as customerID. Only among fields is it taken for an id by its name alone. */
export const joinedIdName = /[a-z](?:Id|ID)$/;
export const likelyIdName =
  /^(?:|\.\.\.1|index|name|no\.?|#|(?:row|sample|patient|subject|case|gene|probe)(?:[ _.]?(?:names?|no\.?|number))?)$/i;
/** Whom or what a sample came from. Several samples may share it. */
export const subjectName =
  /^(?:sample|patient|subject|participant|individual|donor|animal|mouse)(?:[ _.-]?(?:id|name|no\.?|number))?$/i;
/** Beside a column of probes or accessions, one that people can read. */
export const geneSymbolName = /^(?:identifier|symbol|gene[ _.]?(?:symbol|name)s?)$/i;
export const unitsName = /^(?:units?|(?:data[ _.]?)?types?)$/i;
export const remarkName = /^(?:remarks?|comments?|notes?|description)$/i;
export const textName = /^(?:texts?|body|message|sentence|review|content|document|tweet)$/i;
/** The head of a column that lists what was measured, so that each row is a feature. */
export const featureListName =
  /^#?(?:id_ref|(?:gene|probe(?:[ _.]?set)?|protein|peptide|transcript|otu|asv|taxon|taxa|metabolite|compound|pathway|feature|entrez|ensembl)(?:[ _.]?(?:gene)?[ _.]?(?:ids?|names?|symbol))?)$/i;
/** In the long form: the column that says what was measured, and that of the values. */
export const variableName =
  /^(?:variable|var|analyte|marker|biomarker|lipid|mirna|cpg|snp|parameter|measure|metric|attribute|key|wavelength|wavenumber|nm|cm-1|raman[ _.]?shift|channel|band|m\/?z|ppm)(?:[ _.]?(?:id|name))?$/i;
/** Those that may instead say where a row's several features were measured. */
export const sourceName = /^(?:channel|band|marker|key)(?:[ _.]?(?:id|name))?$/i;
export const valueName = /^(?:values?|expression|abundance|intensity|absorbance|concentration)$/i;
/** Rows that differ in this are measurements of one thing, made again. */
export const occasionName =
  /^(?:visit|time(?:[ _.]?point)?|day|week|date|session|trial|run|rep(?:licate|eat)?|batch)$/i;
/** Facts about a feature, which stand beside the samples in a transposed table. */
export const annotationName =
  /^(?:chr(?:om(?:osome)?)?|start|end|stop|strand|pos(?:ition)?|(?:gene|effective)?[ _.]?length|(?:row )?m\/?z|rt|(?:row )?retention[ _.]time|mass|entrez(?:[ _.]?gene)?(?:[ _.]?id)?|taxonomy|description)$/i;

/** The id of a row that a spreadsheet adds below the samples. */
export const summaryName =
  /^(?:(?:grand |sub)?totals?|sum|mean|average|median|std?\.? ?dev)[.:]?$/i;

/** Whether a column of numbers may be a measurement, and is no wavelength, id or replicate's number. */
export function mayNameMeasurement(name: string): boolean {
  return (
    !isNumber(name) &&
    ![occasionName, subjectName, idName, likelyIdName].some((each) => each.test(name))
  );
}

export function isNamedAsLabel(name: string): boolean {
  return labelName.test(name) || likelyLabelName.test(name);
}

export function isTellingName(name: string): boolean {
  return name !== '' && (isNamedAsLabel(name) || idName.test(name) || likelyIdName.test(name));
}
