// Every word of the app: English, then Portuguese.
const WORDS = {
  title: ["Sleep diary", "Diário do sono"],
  record: ["Record", "Registar"],
  days: ["Days", "Dias"],
  timeline: ["Timeline", "Gráfico"],
  more: ["More", "Mais"],

  loading: ["Opening…", "A abrir…"],
  allSent: ["All sent", "Tudo enviado"],
  offline: ["Offline", "Sem rede"],
  waiting: ["{n} unsent", "{n} por enviar"],
  unsent: ["Unsent", "Por enviar"],
  refused: ["Not accepted", "Não aceite"],
  refusal: ["The clinic’s system did not accept this. Check: {fields}.", "O sistema da clínica não aceitou este registo. Verifique: {fields}."],
  expired: ["This link has expired.", "Esta ligação expirou."],
  revoked: ["The clinic has closed this link.", "A clínica fechou esta ligação."],
  unknown_link: ["This link is incomplete or no longer works.", "Esta ligação está incompleta ou já não funciona."],
  askClinic: ["Ask your clinic for a new one.", "Peça uma nova à sua clínica."],
  keptHere: ["Your entries stay on this phone. Save them as a file, or ask your clinic for a new link.", "Os seus registos ficam neste telemóvel. Guarde-os num ficheiro ou peça uma nova ligação à clínica."],
  needsNetwork: ["The diary needs the internet the first time it opens.", "O diário precisa de internet da primeira vez que abre."],
  haveLink: ["I have a new link", "Tenho uma nova ligação"],
  pasteLink: ["Paste it here", "Cole-a aqui"],
  notALink: ["This is not a diary link.", "Isto não é uma ligação de um diário."],
  open: ["Open", "Abrir"],
  storageFull: ["This phone cannot store the diary. Keep this page open until everything is sent.", "Este telemóvel não consegue guardar o diário. Mantenha a página aberta até tudo ser enviado."],

  recorded: ["{what} recorded at {time}", "{what}: registado às {time}"],
  lastAt: ["Last at {time}", "Última vez às {time}"],
  saved: ["Saved", "Guardado"],
  deleted: ["Deleted", "Apagado"],
  change: ["Change", "Alterar"],
  undo: ["Undo", "Anular"],
  ok: ["OK", "OK"],
  addEarlier: ["Add an earlier event", "Registar algo anterior"],
  editEvent: ["Change this event", "Alterar este registo"],
  what: ["What", "O quê"],
  when: ["When", "Quando"],
  minus15: ["−15 min", "−15 min"],
  minus60: ["−1 hour", "−1 hora"],
  minusDay: ["−1 day", "−1 dia"],
  intensityScale: ["How strong? 1 is mild, 5 is severe", "Intensidade: 1 é ligeira, 5 é muito forte"],
  intensity: ["Intensity", "Intensidade"],
  none: ["Not rated", "Sem intensidade"],
  comment: ["Comment", "Comentário"],
  save: ["Save", "Guardar"],
  cancel: ["Cancel", "Cancelar"],
  delete: ["Delete", "Apagar"],

  morning: ["Morning form", "Questões da manhã"],
  gotUp: ["You got up at", "Levantou-se às"],
  latency_minutes: ["Minutes it took to fall asleep", "Minutos que levou a adormecer"],
  awakenings: ["Times you woke during your sleep", "Vezes que acordou durante o sono"],
  waso_minutes: ["Total minutes awake in those wakings", "Total de minutos sem dormir nessas vezes"],
  qualityScale: ["Your sleep: 1 is very poor, 5 is very good", "O seu sono: 1 é muito mau, 5 é muito bom"],
  quality: ["Quality", "Qualidade"],
  dayAhead: ["The day ahead is a", "O dia que começa é"],
  work: ["Work day", "Dia de trabalho"],
  free: ["Free day", "Dia livre"],
  toSleep: ["{n} min to fall asleep", "{n} min para adormecer"],
  wokeTimes: ["woke {n}×", "acordou {n}×"],
  awakeFor: ["{n} min awake", "{n} min sem dormir"],

  nothingYet: ["Nothing is recorded yet.", "Ainda não há registos."],
  showEarlier: ["Show earlier days", "Mostrar dias anteriores"],
  noonToNoon: ["{first} to {second}", "{first} a {second}"],
  inBed: ["In bed", "Na cama"],
  movement: ["Movement, from your watch", "Movimento, do seu relógio"],

  no_bedtime: ["A bedtime seems to be missing, near {time}.", "Parece faltar uma hora de deitar, perto de {time}."],
  no_rising: ["When did you get up after {time}?", "Quando se levantou depois de {time}?"],
  few_meals: ["A meal may be missing from {day}.", "Pode faltar uma refeição em {day}."],
  two_bedtimes: ["You went to bed twice without getting up. The second time was {time}.", "Deitou-se duas vezes sem se levantar. A segunda foi {time}."],
  am_pm: ["“{what}”, {time}: were AM and PM swapped?", "«{what}», {time}: trocou a manhã com a noite?"],
  future: ["“{what}”, {time}, was entered before it happened.", "«{what}», {time}, foi registado antes de acontecer."],
  silent: ["Nothing has been recorded since {day}.", "Não há registos desde {day}."],
  step_add: ["Add “{what}”, {time}", "Adicionar «{what}», {time}"],
  step_move: ["Move “{what}” to {time}", "Mudar «{what}» para {time}"],
  step_delete: ["Delete “{what}”, {time}", "Apagar «{what}», {time}"],
  resume: ["Fill in your last sleep", "Registar o último sono"],
  otherTime: ["Another time", "Outra hora"],
  dismiss: ["Dismiss", "Ignorar"],
  moreAlarms: ["{n} more to check after this", "Mais {n} para verificar a seguir"],

  yourCopy: ["Your copy", "A sua cópia"],
  saveFile: ["Save as a file", "Guardar num ficheiro"],
  share: ["Share", "Partilhar"],
  fileName: ["sleep-diary", "diario-do-sono"],
  reminders: ["Daily reminders", "Lembretes diários"],
  afterRising: ["After getting up", "Depois de se levantar"],
  beforeBed: ["Before bed", "Antes de se deitar"],
  addToCalendar: ["Add to my calendar", "Adicionar ao calendário"],
  remind_morning: ["Sleep diary: how did you sleep?", "Diário do sono: como dormiu?"],
  remind_evening: ["Sleep diary: record your day and bedtime", "Diário do sono: registe o dia e a hora de deitar"],
  language: ["Language", "Idioma"],
  homeScreen: ["Keep it on your home screen", "Tenha-o no ecrã principal"],
  installHelp: ["In your browser’s menu, or under Share on an iPhone, choose “Add to Home Screen”. The diary works with no signal too.", "No menu do navegador, ou em Partilhar num iPhone, escolha «Adicionar ao ecrã principal». O diário também funciona sem rede."],
  install: ["Install", "Instalar"],
  expiry: ["Your link works until {day}.", "A sua ligação funciona até {day}."],
};

export let language = "en";

// The first wish that is a language we have.
export function chooseLanguage(...wishes) {
  const codes = [...wishes, ...navigator.languages].map((wish) => wish?.slice(0, 2));
  language = codes.find((code) => code === "en" || code === "pt") ?? "en";
}

export const locale = () =>
  navigator.languages.find((tag) => tag.startsWith(language) && /^[\w-]+$/.test(tag)) ??
  { en: "en-GB", pt: "pt-PT" }[language];

export const hasWord = (key) => Object.hasOwn(WORDS, key);

export const word = (key, values = {}) =>
  WORDS[key][language === "pt" ? 1 : 0].replace(/\{(\w+)\}/g, (_, name) => values[name]);
